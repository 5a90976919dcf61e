# Cross-compiling for a release, with Zig's Clang and its copies of each system's C library. On Windows
# that is MinGW-w64's. Source this after common.sh.
# shellcheck shell=bash disable=SC2034,SC2154

recipes=$root/scripts/release

# Sets `system`, `processor` and the tools for the target $1, such as linux-x86_64.
use_target() {
    target=$1 system=${1%-*} processor=${1#*-}
    local triple cmake_system
    case $system in
    linux) triple=$processor-linux-gnu.2.28 cmake_system=Linux host=$processor-linux-gnu ;;
    windows) triple=$processor-windows-gnu cmake_system=Windows host=$processor-w64-mingw32 ;;
    macos) triple=$processor-macos.11.0 cmake_system=Darwin host=$processor-apple-darwin ;;
    esac
    ensure_tool zig-0.15.2 make_environment ziglang==0.15.2
    zig_folder=$(echo "$cache"/zig-0.15.2/lib/python*/site-packages/ziglang)
    local zig=$zig_folder/zig name
    export ZIG_GLOBAL_CACHE_DIR=$cache/zig ZIG_LOCAL_CACHE_DIR=$cache/zig
    tools=$cache/release/tools-$target
    mkdir -p "$tools"
    for name in cc c++; do
        printf '#!/bin/sh\nexec "%s" %s -target %s -g0 -fno-sanitize=undefined "$@"\n' "$zig" $name "$triple" >"$tools/$name"
    done
    for name in ar ranlib; do
        printf '#!/bin/sh\nexec "%s" %s "$@"\n' "$zig" $name >"$tools/$name"
    done
    chmod +x "$tools"/*
    cross_options=(-G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_SYSTEM_NAME="$cmake_system"
        -DCMAKE_SYSTEM_PROCESSOR="$processor" -DCMAKE_SYSTEM_VERSION=20 -DCMAKE_C_COMPILER="$tools/cc"
        -DCMAKE_CXX_COMPILER="$tools/c++" -DCMAKE_AR="$tools/ar" -DCMAKE_RANLIB="$tools/ranlib"
        -DCMAKE_RC_COMPILER="llvm-windres-$lint_llvm" -DCMAKE_INSTALL_NAME_TOOL="llvm-install-name-tool-$lint_llvm"
        -DCMAKE_STRIP="llvm-strip-$lint_llvm" -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_PREFIX_PATH=/
        -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}"=ONLY")
}

# On another system than Debian, set DEBIAN_MIRROR to an address that ends with a slash.
debian_mirror() {
    apt-get indextargets --no-release-info --format "\$(RELEASE) \$(REPO_URI)" 'Component: main' |
        awk '$1 !~ /-/ && $2 ~ /debian\/$/ && !seen++ { print $2 }'
}

# Prints the path of the source archive called $1, which it first fetches and checks if need be.
source_archive() {
    local name path sum file
    read -r name path sum < <(grep "^$1 " "$recipes/sources.txt")
    file=$cache/release/sources/${path##*/}
    if [ ! -f "$file" ]; then
        mkdir -p "${file%/*}"
        quietly /usr/lib/apt/apt-helper -o APT::Sandbox::User=root download-file \
            "${DEBIAN_MIRROR:-$(debian_mirror)}pool/main/$path" "$file.part" "SHA256:$sum" || return
        mv "$file.part" "$file"
    fi
    echo "$file"
}

# Unpacks the source $1 into the current folder, and keeps its licence files, $2 and on, in $prefix.
unpack() {
    local archive
    archive=$(source_archive "$1")
    tar -xf "$archive" --strip-components=1
    mkdir -p "$prefix/licences/$1"
    cp -r "${@:2}" "$prefix/licences/$1"
}

# Runs the function build_$2, for each of $2 and on, and sets `prefix` to the folder that they install
# into. That is kept for as long as the recipe $1 stays the same.
use_recipe() {
    local key
    key=$(cat "$recipes"/{"$1",libraries,toolchain}.sh | cksum)
    key=$({ echo "$key" && printf '^%s \n' "${@:2}" | grep -f - "$recipes/sources.txt"; } | cksum)
    prefix=$cache/release/$1-$target-${key% *}
    mkdir -p "$prefix"/{bin,lib,include}
    local name
    for name in "${@:2}"; do
        ensure_tool "${prefix#"$cache/"}/built/$name" build_library "$name"
    done
}

build_library() {
    echo "Building $1 for $target" >&2
    mkdir -p "$2/source"
    # A function that is called as a condition would ignore its errors, so this one is not.
    (
        trap 'tail -n 25 "$2/log" | cut -c-300 >&2' EXIT
        cd "$2/source" || exit
        "build_$1" >"$2/log" 2>&1
        trap - EXIT
    )
    rm -rf "$2/source"
}
