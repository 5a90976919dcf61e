# Finding the optional parts. One that is only half installed is left out, and never stops the build.
include(CheckCSourceCompiles)

# As pkg_check_modules(), but sets <prefix>_WORKS only if a program with `header` really links.
function(escapade_optional_module prefix module header)
  pkg_check_modules(${prefix} QUIET IMPORTED_TARGET ${module})
  unset(${prefix}_WORKS CACHE)
  if(${prefix}_FOUND)
    set(CMAKE_REQUIRED_QUIET ON)
    set(CMAKE_REQUIRED_INCLUDES ${${prefix}_INCLUDE_DIRS})
    set(CMAKE_REQUIRED_LIBRARIES ${${prefix}_LINK_LIBRARIES})
    check_c_source_compiles("
      #include <setjmp.h>
      #include <stdarg.h>
      #include <stddef.h>
      #include <stdint.h>
      #include <${header}>
      #undef main
      int main(void) { return 0; }" ${prefix}_WORKS)
  endif()
  foreach(folder IN LISTS ${prefix}_INCLUDE_DIRS)
    if(NOT EXISTS ${folder})
      unset(${prefix}_WORKS CACHE)
    endif()
  endforeach()
endfunction()

# Open MPI's compiler wrapper comes without its headers, and FindMPI then stops with an error.
macro(escapade_optional_mpi)
  find_program(MPI_C_COMPILER mpicc HINTS ${MPI_HOME} $ENV{MPI_HOME} PATH_SUFFIXES bin)
  set(mpi_status 0)
  if(MPI_C_COMPILER)
    set(mpi_probe ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/mpi_probe)
    file(WRITE ${mpi_probe}.c "#include <mpi.h>\nint main(void) { return MPI_Finalize(); }\n")
    execute_process(COMMAND ${MPI_C_COMPILER} ${mpi_probe}.c -o ${mpi_probe}
                    RESULT_VARIABLE mpi_status OUTPUT_QUIET ERROR_QUIET)
  endif()
  if(mpi_status EQUAL 0)
    find_package(MPI 3.0 QUIET COMPONENTS C)
  else()
    message(STATUS "Leaving out escapade-mpi: ${MPI_C_COMPILER} cannot build a program")
  endif()
endmacro()
