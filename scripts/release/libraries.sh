# How each library that escapade uses is built for a release. Source this after toolchain.sh.
# shellcheck shell=bash disable=SC2154

use_libraries() {
    use_recipe libraries gmp mpfr zlib libdeflate libpng libjpeg-turbo imath openexr jansson
}

# GMP and MPFR are under the LGPL, so they stay shared libraries, which a user can replace. Libtool
# does not know this compiler, so they are built as static ones and then linked here.
# share NAME ABI_VERSION LIBRARY...
share() {
    mkdir -p "$prefix/bin"
    local whole=("-Wl,--whole-archive" "$prefix/lib/lib$1.a" "-Wl,--no-whole-archive")
    local link=("$tools/cc" -shared -s -L"$prefix/lib")
    case $system in
    linux)
        "${link[@]}" "${whole[@]}" "${@:3}" -Wl,-soname,"lib$1.so.$2" -Wl,-rpath,\$ORIGIN -o "$prefix/lib/lib$1.so.$2"
        ln -s "lib$1.so.$2" "$prefix/lib/lib$1.so"
        ;;
    windows)
        "${link[@]}" "${whole[@]}" "${@:3}" -Wl,--export-all-symbols -Wl,--out-implib,"$prefix/lib/$1.lib" \
            -o "$prefix/bin/lib$1-$2.dll"
        ;;
    macos)
        "${link[@]}" "${whole[@]}" "${@:3}" -install_name "@rpath/lib$1.$2.dylib" -o "$prefix/lib/lib$1.$2.dylib"
        ln -s "lib$1.$2.dylib" "$prefix/lib/lib$1.dylib"
        ;;
    esac
    rm "$prefix/lib/lib$1".{a,la}
}

configure_static() {
    ./configure --host="$host" --prefix="$prefix" --disable-shared --with-pic --disable-dependency-tracking \
        CC="$tools/cc" CFLAGS=-O2 AR="$tools/ar" RANLIB="$tools/ranlib" NM="llvm-nm-$lint_llvm" \
        STRIP=true LD=ld CC_FOR_BUILD=cc "$@"
}

build_gmp() {
    unpack gmp COPYING.LESSERv3 COPYINGv3
    # Debian's archive has no manual.
    mkdir doc
    echo 'all install:' >doc/Makefile.in
    # A fat library has the assembly for every processor, and chooses when it starts.
    local options=()
    [ "$processor" != x86_64 ] || options=(--enable-fat)
    configure_static "${options[@]}"
    make -j "$(processors)" install
    share gmp 10
}

build_mpfr() {
    unpack mpfr COPYING.LESSER COPYING
    configure_static --with-gmp="$prefix" --enable-thread-safe --disable-float128 --disable-decimal-float \
        --disable-maintainer-mode
    make -j "$(processors)" -C src install
    share mpfr 6 -lgmp
}

# The rest are linked in, and none of their names is exported.
configure_cmake() {
    cmake -B build "${cross_options[@]}" -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_FIND_ROOT_PATH="$prefix" \
        -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
        -DCMAKE_C_FLAGS=-fvisibility=hidden -DCMAKE_CXX_COMPILER_WORKS=ON -DCMAKE_CXX_ABI_COMPILED=ON "$@"
}

build_cmake() {
    configure_cmake "$@"
    cmake --build build --target install
}

build_zlib() {
    unpack zlib LICENSE
    # Its own build needs files for Windows that Debian's archive lacks.
    printf '%s\n' *.c | grep -v '^gz' | xargs -n 1 -P "$(processors)" "$tools/cc" -O3 -fPIC -fvisibility=hidden -c
    find . -maxdepth 1 \( -name '*.o' -o -name '*.obj' \) -exec "$tools/ar" rcs "$prefix/lib/libz.a" {} +
    cp zlib.h zconf.h "$prefix/include"
}

build_libdeflate() {
    unpack libdeflate COPYING
    build_cmake -DLIBDEFLATE_BUILD_SHARED_LIB=OFF -DLIBDEFLATE_BUILD_GZIP=OFF
}

build_libpng() {
    unpack libpng LICENSE
    # The compiler has a zlib.h of its own for macOS, which would come before another system header.
    build_cmake -DPNG_SHARED=OFF -DPNG_TESTS=OFF -DPNG_TOOLS=OFF -DPNG_FRAMEWORK=OFF -DPNG_HARDWARE_OPTIMIZATIONS=OFF \
        -DCMAKE_NO_SYSTEM_FROM_IMPORTED=ON
}

build_libjpeg-turbo() {
    unpack libjpeg-turbo LICENSE.md README.ijg
    configure_cmake -DENABLE_SHARED=OFF -DWITH_TURBOJPEG=OFF -DREQUIRE_SIMD=ON
    cmake --build build --target jpeg-static
    cp build/libjpeg.a "$prefix/lib"
    cp build/jconfig.h jerror.h jmorecfg.h jpeglib.h "$prefix/include"
}

build_imath() {
    unpack imath LICENSE.md
    build_cmake -DIMATH_HALF_USE_LOOKUP_TABLE=OFF
}

# Only its core, which is in C.
build_openexr() {
    unpack openexr LICENSE.md
    configure_cmake -DOPENEXR_BUILD_TOOLS=OFF -DOPENEXR_INSTALL_EXAMPLES=OFF -DOPENEXR_LIB_SUFFIX= \
        -DOPENEXR_ENABLE_THREADING=OFF -DFETCHCONTENT_FULLY_DISCONNECTED=ON
    cmake --build build --target OpenEXRCore
    cp build/src/lib/OpenEXRCore/libOpenEXRCore.a "$prefix/lib"
    cp src/lib/OpenEXRCore/openexr*.h build/cmake/{OpenEXRConfig,IlmThreadConfig}.h "$prefix/include"
}

build_jansson() {
    unpack jansson LICENSE
    build_cmake -DJANSSON_BUILD_DOCS=OFF -DJANSSON_EXAMPLES=OFF -DJANSSON_WITHOUT_TESTS=ON
}
