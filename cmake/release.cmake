# The libraries of a release archive, which scripts/dist has built. See scripts/release.
set(folder ${ESCAPADE_RELEASE_LIBRARIES})
add_library(escapade_dependencies INTERFACE)
target_compile_definitions(escapade_dependencies INTERFACE ESCAPADE_RELEASE)
target_include_directories(escapade_dependencies SYSTEM INTERFACE ${folder}/include)
foreach(name png16 jpeg OpenEXRCore z deflate jansson mpfr gmp)
  find_library(ESCAPADE_LIBRARY_${name} ${name} PATHS ${folder}/lib NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  target_link_libraries(escapade_dependencies INTERFACE ${ESCAPADE_LIBRARY_${name}})
endforeach()

# Programs are in bin, and libraries in lib or, in a wheel, beside them.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
if(APPLE)
  # Without sw_vers, CMake cannot tell that the system knows of search paths.
  set(CMAKE_SHARED_LIBRARY_RUNTIME_C_FLAG -Wl,-rpath,)
  set(CMAKE_EXECUTABLE_RUNTIME_C_FLAG -Wl,-rpath,)
  set(CMAKE_INSTALL_RPATH @loader_path/../lib)
else()
  set(CMAKE_INSTALL_RPATH $ORIGIN/../lib $ORIGIN)
endif()
# A program that uses libescapade may have its own copies of the libraries within it.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  file(WRITE ${PROJECT_BINARY_DIR}/exports.map "{ global: esc_*; local: *; };\n")
  string(APPEND CMAKE_SHARED_LINKER_FLAGS " -Wl,--version-script,${PROJECT_BINARY_DIR}/exports.map")
endif()
find_package(PkgConfig REQUIRED)
