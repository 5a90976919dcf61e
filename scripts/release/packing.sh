# Building escapade itself for a target, and packing it. Source this after gtk.sh.
# shellcheck shell=bash disable=SC2034,SC2154

dist=${ESCAPADE_DIST:-$root/dist}
version=$(sed -n 's/^project(escapade VERSION \([0-9.]*\).*/\1/p' "$root/CMakeLists.txt")

# On Linux the viewer uses the user's own GTK. It is linked to stand-ins, which have the names that
# this system's libraries export but none of their need for a newer C library.
make_gtk_stand_ins() {
    local name library flags
    for name in gtk-4 pango-1.0 cairo graphene-1.0 gio-2.0 gobject-2.0 glib-2.0; do
        library=/usr/lib/$(gcc -print-multiarch)/lib$name.so
        "llvm-nm-$lint_llvm" -D --defined-only --format=just-symbols "$library" |
            sed -n 's/@.*//; s/^[A-Za-z][_A-Za-z0-9]*$/void &(void) {}/p' | sort -u >"$1/$name.c"
        "$tools/cc" -w -shared "$1/$name.c" -Wl,-soname,"$(readlink -f "$library" | grep -oP '[^/]*\.so\.\d+')" \
            -o "$1/lib$name.so"
        flags+=" -l$name"
    done
    for name in gtk4 gio-2.0; do
        printf 'Name: %s\nDescription:\nVersion: %s\nCflags: %s\nLibs: -L%s%s\n' $name "$(pkg-config --modversion $name)" \
            "$(pkg-config --cflags-only-I gtk4 | sed 's|-I/usr/include/[^ /]*-linux-gnu ||')" "$1" "$flags" >"$1/$name.pc"
    done
}

# Adds to the folder $1 what the viewer needs beside itself.
add_gtk() {
    local icons=$1/share/icons/hicolor/32x32/actions schemas=$1/share/glib-2.0/schemas name outline
    mkdir -p "$icons" "$schemas"
    cp "$gtk"/bin/{*.dll,gspawn-win64-helper*.exe} "$1/bin"
    rm "$1"/bin/lib{girepository,gthread}-*.dll
    cp -r "$gtk/licences" "$1"
    glib-compile-schemas --targetdir "$schemas" "$gtk/share/glib-2.0/schemas"
    # This GTK cannot read SVG, and recolours only the icons of a theme.
    rsvg-convert --width 64 "$root/host/apps/viewer/desktop/escapade.svg" --output "$1/share/icons/escapade.png"
    grep -v '^#' "$recipes/icons.txt" | while read -r name outline; do
        printf '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path fill-rule="evenodd" d="%s"/></svg>' \
            "$outline" | rsvg-convert --width 32 --output "$icons/$name-symbolic.symbolic.png"
    done
}

# Leaves all that an archive holds in the folder $stage.
build_release() {
    local work=$build/release/$target modules=$build/release/$target/modules
    stage=$work/escapade-$version-$target
    rm -rf "$stage"
    mkdir -p "$modules" "$stage"/{bin,lib}
    [ "$system" != linux ] || [ -f "$modules/gio-2.0.pc" ] || make_gtk_stand_ins "$modules"
    cp -ru /usr/include/CL "$prefix/include"
    PKG_CONFIG_LIBDIR=${gtk:+$gtk/lib/pkgconfig:}$modules quietly cmake -S "$root" -B "$work/build" "${cross_options[@]}" \
        -U'ESCAPADE_LIBRARY_*' -U'*GTK*' -U'*GIO*' -DESCAPADE_RELEASE_LIBRARIES="$prefix" -DESCAPADE_TESTS=OFF \
        -DCMAKE_FIND_ROOT_PATH=/ -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DCMAKE_C_FLAGS="${ESCAPADE_DIST_FLAGS:-}"
    quietly cmake --build "$work/build" --parallel "$(processors)"
    quietly cmake --install "$work/build" --prefix "$stage" --strip
    case $system in
    linux) cp "$prefix"/lib/lib{gmp,mpfr}.so.* "$stage/lib" ;;
    windows) cp "$prefix"/bin/*.dll "$stage/bin" ;;
    macos) cp "$prefix"/lib/lib{gmp,mpfr}.*.dylib "$stage/lib" ;;
    esac
    cp -r "$prefix/licences" "$stage"
    [ -z "$gtk" ] || add_gtk "$stage"
    mkdir "$stage/licences/runtime"
    cp "$zig_folder/LICENSE" "$stage/licences/runtime/compiler.txt"
    [ "$system" != windows ] || cp "$zig_folder/lib/libc/mingw/COPYING" "$stage/licences/runtime/mingw-w64.txt"
    cp "$root/LICENSE" "$stage/licences/escapade.txt"
    sed "s/VERSION/$version/" "$recipes/licences.txt" >"$stage/licences/README.txt"
}

pack_archive() {
    local name=${stage##*/} file
    if [ "$system" = windows ]; then
        file=$dist/$name.zip
        rm -f "$file"
        (cd "$stage/.." && zip -qr9X "$file" "$name")
    else
        file=$dist/$name.tar.gz
        tar -C "$stage/.." --owner=0 --group=0 --numeric-owner --sort=name -c "$name" | gzip -9n >"$file"
    fi
    echo "Wrote $file"
}

pack_wheel() {
    ensure_tool wheel-tools make_environment auditwheel==6.4.2 patchelf==0.17.2.4 wheel==0.45.1
    local programs=$cache/wheel-tools/bin tree=$stage/../wheel
    local scripts=$tree/escapade-$version.data/scripts facts=$tree/escapade-$version.dist-info
    rm -rf "$tree" "$tree.out"
    mkdir -p "$tree/escapade" "$tree.out" "$scripts" "$facts"
    cp "$root"/python/escapade/{*.py,py.typed} "$tree/escapade"
    cp -r "$stage/licences" "$facts/licenses"
    if [ "$system" = windows ]; then
        "$programs/python" -B "$recipes/wheel_facts.py" "$root" "$version" win_amd64 "$facts"
        cp "$stage"/bin/lib{escapade,gmp-10,mpfr-6}.dll "$tree/escapade"
        cp "$stage"/bin/{escapade.exe,lib{gmp-10,mpfr-6}.dll} "$scripts"
        quietly "$programs/wheel" pack --dest-dir "$dist" "$tree"
    else
        "$programs/python" -B "$recipes/wheel_facts.py" "$root" "$version" "linux_$processor" "$facts"
        cp -L "$stage/lib/libescapade.so" "$tree/escapade"
        cp "$stage/bin/escapade" "$scripts"
        quietly "$programs/wheel" pack --dest-dir "$tree.out" "$tree"
        # This adds GMP and MPFR, under names that no other package's copies have.
        PATH=$programs:$PATH AUDITWHEEL_LD_LIBRARY_PATH=$stage/lib LD_LIBRARY_PATH=$stage/lib quietly \
            auditwheel repair --plat auto --wheel-dir "$dist" "$tree.out"/*.whl
    fi
    echo "Wrote a wheel for $target in $dist"
}

# The LGPL asks that these be offered wherever the downloads are.
# pack_sources NAME LIBRARY...
pack_sources() {
    local name archives=()
    for name in "${@:2}"; do
        archives+=("$(source_archive "$name")")
    done
    tar --owner=0 --group=0 --numeric-owner -cf "$dist/escapade-$version-$1-sources.tar" \
        -C "$cache/release/sources" "${archives[@]##*/}" -C "$root/scripts" release
}
