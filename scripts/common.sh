# Shared by the scripts in this folder, which source it.
# shellcheck shell=bash disable=SC2034

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${ESCAPADE_BUILD:-$root/build}
# What the tests and checks keep from one run to the next, for any checkout: kernels, objects and
# tools. Each entry is named after all that went into it, and the folder is safe to delete.
export ESCAPADE_CHECK_CACHE=${ESCAPADE_CHECK_CACHE:-${XDG_CACHE_HOME:-${HOME:-$build}/.cache}/escapade-checks}
cache=$ESCAPADE_CHECK_CACHE

run_packages=(gcc libc6-dev make cmake pkg-config ocl-icd-opencl-dev libpng-dev
    libjpeg-dev libopenexr-dev zlib1g-dev libdeflate-dev libmpfr-dev libgmp-dev libjansson-dev)
viewer_packages=(libgtk-4-dev librsvg2-common)
test_packages=(pocl-opencl-icd libcmocka-dev python3 python3-pip python3-numpy python3-pil python3-mpmath midicsv
    ffmpeg openmpi-bin libopenmpi-dev "${viewer_packages[@]}" xvfb xdotool locales ccache ninja-build)
package_packages=(desktop-file-utils dpkg-dev file git man-db)
wine_packages=(wine wine64 unzip fonts-dejavu-core)
cross_packages=(gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user)

# Each system has its own versions of LLVM, and AMD's device library needs the Clang that built it.
# Debian 13 has neither Oclgrind nor Intel's compiler, so their checks are skipped there.
case $(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release 2>/dev/null || true) in
bookworm)
    lint_llvm=14 amd_llvm=15
    driver_packages=(oclgrind)
    gpu_compiler_packages=(rocm-device-libs intel-opencl-icd)
    ;;
noble)
    lint_llvm=14 amd_llvm=17
    driver_packages=(oclgrind)
    gpu_compiler_packages=(rocm-device-libs-17 intel-ocloc)
    ;;
*)
    lint_llvm=17 amd_llvm=17
    driver_packages=()
    gpu_compiler_packages=(rocm-device-libs-17)
    ;;
esac
driver_packages+=(mesa-opencl-icd)
gpu_compiler_packages+=("clang-$amd_llvm" python3-venv)
release_packages=(gcc libc6-dev make cmake ninja-build ccache pkg-config m4 nasm xz-utils zip python3-venv
    opencl-c-headers libgtk-4-dev "llvm-$lint_llvm")
gtk_packages=(libglib2.0-dev-bin sassc librsvg2-bin "clang-$lint_llvm")
lint_packages=("clang-format-$lint_llvm" "clang-tidy-$lint_llvm" python3-venv shellcheck)

# The slower checks take --brief as their first argument, for the part that CI has time for.
is_brief=false
take_brief() {
    [ "${1:-}" = --brief ] && is_brief=true
}

is_installed() {
    # A package may have been renamed, and provided by its successor.
    dpkg-query -W -f='${db:Status-Status} ${Package}, ${Provides},\n' |
        grep -E "^installed (.*, )?$1( \(.*\))?," >/dev/null
}

# Prints Homebrew's name for a Debian package, or nothing if macOS and Apple's tools supply it.
homebrew_name() {
    case $1 in
    cmake | ffmpeg) echo "$1" ;;
    pkg-config) echo pkgconf ;;
    ocl-icd-opencl-dev) echo opencl-headers ;;
    libpng-dev | libdeflate-dev) echo "${1%-dev}" ;;
    libjpeg-dev) echo jpeg-turbo ;;
    libopenexr-dev) echo openexr ;;
    libmpfr-dev) echo mpfr ;;
    libgmp-dev) echo gmp ;;
    libjansson-dev) echo jansson ;;
    libgtk-4-dev) echo gtk4 ;;
    librsvg2-common) echo librsvg ;;
    esac
}

install_with_homebrew() {
    if ! command -v brew >/dev/null; then
        echo "On macOS this needs Homebrew, from https://brew.sh" >&2
        return 1
    fi
    local package name installed missing=()
    installed=$(brew list --formula -1)
    for package in "$@"; do
        name=$(homebrew_name "$package")
        [ -z "$name" ] || grep -qxF "$name" <<<"$installed" || missing+=("$name")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing: ${missing[*]}" >&2
    quietly brew install "${missing[@]}"
}

# Installs whichever of the named Debian packages are missing, or on macOS their equivalents.
# Elsewhere it only names them.
install_packages() {
    if [ "$(uname -s)" = Darwin ]; then
        install_with_homebrew "$@"
        return
    fi
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        [ -f "$build/CMakeCache.txt" ] ||
            echo "This needs your system's equivalents of these Debian packages: $*" >&2
        return 0
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing: ${missing[*]}" >&2
    if [ "$(id -u)" -ne 0 ]; then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    # One unreachable source should not stop an install that the others can serve.
    "${as_root[@]}" apt-get update -qq >&2 || true
    quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Runs a command, and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        echo "$output" >&2
        return 1
    }
}

processors() {
    getconf _NPROCESSORS_ONLN
}

# Makes the folder $1 in the cache, unless it is there, by the command that follows. That command gets
# the folder as its last argument.
ensure_tool() {
    local folder=$cache/$1
    mkdir -p "${folder%/*}"
    {
        flock 8
        [ -f "$folder/complete" ] && return
        rm -rf "$folder"
        "${@:2}" "$folder"
        touch "$folder/complete"
    } 8>"$folder.lock"
}

# Its arguments are pip's requirements, and then the folder.
make_environment() {
    quietly /usr/bin/python3 -m venv "${!#}"
    quietly "${!#}/bin/pip" install "${@:1:$#-1}"
}

# Debian has no package of OpenEXR's Python module, which reads our EXR files in the tests.
install_test_modules() {
    quietly /usr/bin/python3 -m pip install --no-deps --target "$1" 'OpenEXR>=3.2,<4'
}

# Later builds take unchanged objects from the cache, even in another checkout. Paths within the
# folder $1 count as relative.
use_object_cache() {
    command -v ccache >/dev/null || return 0
    export CMAKE_C_COMPILER_LAUNCHER=ccache CCACHE_DIR=$cache/objects CCACHE_MAXSIZE=1G
    export CCACHE_BASEDIR=$1 CCACHE_NOHASHDIR=1 CCACHE_COMPILERCHECK=content
}

# Builds everything in the folder $1, one script at a time. Other arguments go to CMake.
build_tests() {
    local generator=()
    mkdir -p "$1"
    use_object_cache "$root"
    ensure_tool python install_test_modules
    # Reference orbits are named after the release and not its code, so another checkout's may be stale.
    rm -rf "$cache/escapade/orbits"
    {
        flock 9
        [ -f "$1/CMakeCache.txt" ] || ! command -v ninja >/dev/null || generator=(-G Ninja)
        quietly cmake -S "$root" -B "$@" "${generator[@]}" -DESCAPADE_TESTS=ON -DESCAPADE_TEST_CACHE="$cache" \
            -DCMAKE_C_COMPILER_LAUNCHER="${CMAKE_C_COMPILER_LAUNCHER:-}"
        quietly cmake --build "$1" --parallel "$(processors)"
    } 9>"$1/lock"
}

# Reuses the kernels that the tests have built, and keeps the user's own files out of it.
use_test_cache() {
    export XDG_CACHE_HOME=$cache POCL_CACHE_DIR=$cache/pocl XDG_CONFIG_HOME=$build/tests/config
}
