cmake_minimum_required(VERSION 3.21)
project(escapade VERSION 0.3.0 LANGUAGES C
        DESCRIPTION "Exact escape-time fractals through OpenCL")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(ESCAPADE_WERROR "Treat compiler warnings as errors" OFF)
option(ESCAPADE_PROGRAMS "Build the commands as well as the library" ${PROJECT_IS_TOP_LEVEL})
include(CMakeDependentOption)
# The tests need PoCL, X11 and the GNU linker.
cmake_dependent_option(ESCAPADE_TESTS "Build the tests, if cmocka is installed"
                       ${PROJECT_IS_TOP_LEVEL} "NOT APPLE;NOT WIN32" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
include(GNUInstallDirs)

find_package(Threads REQUIRED)
# scripts/dist sets this to the folder of the libraries that it has built.
if(ESCAPADE_RELEASE_LIBRARIES)
  include(cmake/release.cmake)
else()
  find_path(ESCAPADE_OPENCL_HEADERS CL/cl_icd.h REQUIRED PATH_SUFFIXES ../opt/opencl-headers/include)
  find_package(PNG 1.6 REQUIRED)
  find_package(JPEG REQUIRED)
  find_package(OpenEXR 3.1 CONFIG REQUIRED)
  find_package(ZLIB 1.2.9 REQUIRED)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(ESCAPADE_DEPS REQUIRED IMPORTED_TARGET
                    mpfr>=4.0 gmp>=6.2 jansson>=2.13 libdeflate>=1.9)
  add_library(escapade_dependencies INTERFACE)
  target_include_directories(escapade_dependencies SYSTEM INTERFACE ${ESCAPADE_OPENCL_HEADERS})
  target_link_libraries(escapade_dependencies INTERFACE PNG::PNG JPEG::JPEG OpenEXR::OpenEXRCore
                        ZLIB::ZLIB PkgConfig::ESCAPADE_DEPS)
endif()
include(cmake/optional.cmake)

# The reference spells out every rounding, so the compiler may not fuse any.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)
# Assertions are on wherever warnings are errors, as in CI.
add_compile_options($<$<BOOL:${ESCAPADE_WERROR}>:-UNDEBUG>)
add_compile_definitions(_XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64)
if(APPLE)
  # Without it, _XOPEN_SOURCE hides the numbers of processors and of pages.
  add_compile_definitions(_DARWIN_C_SOURCE)
endif()
set(ESCAPADE_WARNINGS -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes
    -Wmissing-prototypes -Wvla -Wpedantic $<$<BOOL:${ESCAPADE_WERROR}>:-Werror>)
if(CMAKE_C_COMPILER_ID MATCHES Clang)
  # Enumerations are how C11 names integer constants, and those take part in any arithmetic.
  list(APPEND ESCAPADE_WARNINGS -Wno-enum-float-conversion -Wno-enum-enum-conversion)
endif()

# Compiles the files in a folder into the library, as the list `symbol`. Any further arguments
# name the files to take.
function(escapade_embed symbol folder)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${folder}/*")
  list(FILTER files EXCLUDE REGEX "/reference\\.[ch]$")
  if(ARGN)
    list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/${folder}/ OUTPUT_VARIABLE files)
  endif()
  add_custom_command(OUTPUT ${symbol}.c
    COMMAND ${CMAKE_COMMAND} -DSYMBOL=${symbol} -DOUTPUT=${symbol}.c "-DFILES=${files}" -DFOLDER=${PROJECT_SOURCE_DIR}/${folder}
            -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${files} cmake/embed.cmake VERBATIM)
endfunction()
escapade_embed(embedded_kernels cl)
escapade_embed(embedded_palettes palettes)
escapade_embed(embedded_truth tests/fixtures/truth shallow-seahorse.tsv deep-e50.tsv deep-e1000.tsv
               formula-ship-e101.tsv)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS host/*.c bench/*.c cl/tutorial/*.c)
if(WIN32)
  set(system windows)
  set(other_system posix)
else()
  set(system posix)
  set(other_system windows)
endif()
list(FILTER library_sources EXCLUDE REGEX "/host/(apps/.*|base/os/${other_system}/.*|base/os/.*/program\\.c)$")
list(APPEND library_sources embedded_kernels.c embedded_palettes.c embedded_truth.c)

# Packing x and y into one vector lengthens each step, and would slow the benchmarks' baseline.
file(GLOB scalar_sources CONFIGURE_DEPENDS host/engine/reference/*.c)
set_source_files_properties(${scalar_sources} PROPERTIES COMPILE_OPTIONS -fno-tree-slp-vectorize)

add_library(escapade_objects OBJECT ${library_sources})
set_target_properties(escapade_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                      C_VISIBILITY_PRESET hidden)
target_include_directories(escapade_objects PUBLIC host/include PRIVATE host cl bench)
target_compile_definitions(escapade_objects PRIVATE ESCAPADE_VERSION="${PROJECT_VERSION}" ESC_BUILDING_LIBRARY)
target_compile_options(escapade_objects PRIVATE ${ESCAPADE_WARNINGS})
target_link_libraries(escapade_objects PUBLIC escapade_dependencies Threads::Threads ${CMAKE_DL_LIBS} m)

add_library(escapade SHARED)
add_library(escapade::escapade ALIAS escapade)
target_link_libraries(escapade PRIVATE escapade_objects)
target_include_directories(escapade PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/host/include>)
set_target_properties(escapade PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

if(ESCAPADE_PROGRAMS OR ESCAPADE_TESTS)
  include(cmake/programs.cmake)
endif()
if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  include(cmake/wheel.cmake)
elseif(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()

if(ESCAPADE_TESTS)
  escapade_optional_module(CMOCKA cmocka>=1.1 cmocka.h)
endif()
if(ESCAPADE_TESTS AND CMOCKA_WORKS)
  enable_testing()
  add_subdirectory(tests)
endif()
