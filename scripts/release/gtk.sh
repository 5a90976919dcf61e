# How GTK is built for the viewer on Windows. Source this after libraries.sh.
# The parts that are under the LGPL are shared libraries, which a user can replace.
# shellcheck shell=bash disable=SC2034,SC2154

gtk_lgpl_parts=(glib cairo fribidi pango gdk-pixbuf gtk)

# Sets `gtk` to the folder that it is installed in. Call use_libraries first.
use_gtk() {
    install_packages "${gtk_packages[@]}"
    ensure_tool meson-1.7.2 make_environment meson==1.7.2 packaging==24.2
    local libraries=$prefix prefix
    use_recipe gtk base libffi pcre2 glib pixman cairo harfbuzz fribidi pango gdk-pixbuf tiff graphene libepoxy gtk
    gtk=$prefix
}

# describe MODULE VERSION LIBRARY...
describe() {
    printf 'Name: %s\nDescription:\nVersion: %s\nCflags: -I%s/include\nLibs: -L%s/lib %s\n' \
        "$1" "$2" "$prefix" "$prefix" "${*:3}" >"$prefix/lib/pkgconfig/$1.pc"
}

# The tools' settings, and the libraries that GTK has in common with escapade.
build_base() {
    mkdir -p "$prefix/lib/pkgconfig"
    cp "$libraries"/lib/lib{z,png16,jpeg}.a "$prefix/lib"
    cp -L "$libraries"/include/{z,png,j[cemp]}*.h "$prefix/include"
    describe zlib 1.3 -lz
    describe libpng 1.6 -lpng16 -lz
    describe libjpeg 2.1 -ljpeg
    cp "$recipes/libintl.h" "$prefix/include"
    "$tools/cc" -O2 -c "$recipes/libintl.c" -o libintl.o
    "$tools/ar" rcs "$prefix/lib/libintl.a" libintl.o
    cat >"$prefix/windres" <<WINDRES
#!/bin/sh
[ "\$1" != --version ] || exec echo "Compatible with GNU windres"
exec llvm-windres-$lint_llvm --target=$host --codepage=65001 -I "$zig_folder/lib/libc/include/any-windows-any" "\$@"
WINDRES
    chmod +x "$prefix/windres"
    cat >"$prefix/cross.ini" <<CROSS
[host_machine]
system = 'windows'
cpu_family = '$processor'
cpu = '$processor'
endian = 'little'
[binaries]
c = '$tools/cc'
cpp = '$tools/c++'
ar = '$tools/ar'
strip = 'llvm-strip-$lint_llvm'
windres = '$prefix/windres'
pkg-config = 'pkg-config'
glib-compile-resources = 'glib-compile-resources'
glib-compile-schemas = 'glib-compile-schemas'
[properties]
pkg_config_libdir = '$prefix/lib/pkgconfig'
needs_exe_wrapper = true
[built-in options]
c_args = ['-I$prefix/include', '-w']
cpp_args = c_args
c_link_args = ['-L$prefix/lib', '-s']
cpp_link_args = c_link_args
CROSS
}

build_meson() {
    local PATH=$cache/meson-1.7.2/bin:$PATH
    meson setup _build --cross-file "$prefix/cross.ini" --prefix "$prefix" --libdir lib --buildtype release \
        -Doptimization=2 --wrap-mode nodownload --auto-features disabled "$@"
    meson install -C _build
}

build_libffi() {
    unpack libffi LICENSE
    configure_static --disable-docs --disable-multi-os-directory --disable-symvers
    make -j "$(processors)" install
    rm "$prefix/lib/libffi.la"
}

build_pcre2() {
    unpack pcre2 LICENCE.md
    build_cmake -DPCRE2_BUILD_PCRE2GREP=OFF -DPCRE2_BUILD_TESTS=OFF
    sed -i '1i #define PCRE2_STATIC' "$prefix/include/pcre2.h"
}

build_glib() {
    unpack glib LICENSES/LGPL-2.1-or-later.txt
    build_meson -Dtests=false -Dglib_debug=disabled
}

build_pixman() {
    unpack pixman COPYING
    build_meson --default-library static -Dsse2=enabled -Dssse3=enabled
}

build_cairo() {
    unpack cairo COPYING COPYING-LGPL-2.1 COPYING-MPL-1.1
    build_meson -Ddwrite=enabled -Dglib=enabled -Dpng=enabled -Dzlib=enabled
}

build_harfbuzz() {
    unpack harfbuzz COPYING
    # Its own build makes libraries that nothing here uses, and takes several times as long.
    "$tools/c++" -shared -s -O2 -w -fno-exceptions -fno-rtti -DHB_DLL_EXPORT src/harfbuzz.cc \
        -Wl,--out-implib,"$prefix/lib/libharfbuzz.dll.a" -o "$prefix/bin/libharfbuzz-0.dll"
    cp src/hb*.h "$prefix/include"
    describe harfbuzz 10.2 -lharfbuzz
}

build_fribidi() {
    unpack fribidi COPYING
    build_meson -Ddocs=false -Dbin=false -Dtests=false
}

build_pango() {
    unpack pango COPYING
    sed -i -E "/^subdir\('(utils|examples|tests|tools)'\)/d" meson.build
    build_meson -Dcairo=enabled
}

build_gdk-pixbuf() {
    unpack gdk-pixbuf COPYING
    sed -i "/^subdir('po')/d" meson.build
    build_meson -Dpng=enabled -Djpeg=enabled -Dbuiltin_loaders=all -Dman=false -Dtests=false -Dinstalled_tests=false
}

build_tiff() {
    unpack tiff LICENSE.md
    build_cmake -Dtiff-{tools,tests,contrib,docs}=OFF -D{cxx,zlib,jpeg,old-jpeg,pixarlog}=OFF \
        -DCMAKE_RC_COMPILER="$prefix/windres"
}

build_graphene() {
    unpack graphene LICENSE.txt
    build_meson -Dtests=false -Dinstalled_tests=false
}

build_libepoxy() {
    unpack libepoxy COPYING
    build_meson -Dtests=false
}

build_gtk() {
    unpack gtk COPYING
    cp gtk/roaring/COPYING "$prefix/licences/gtk/COPYING.roaring"
    cp gtk/timsort/COPYING "$prefix/licences/gtk/COPYING.timsort"
    sed -i -E "/^subdir\('(tools|po|docs.*)'\)/d" meson.build
    build_meson -D{demos,build-examples,build-tests}=false -Dmedia-gstreamer=disabled
}
