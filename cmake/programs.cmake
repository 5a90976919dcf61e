# The commands. Each links the library's code statically, so that it runs from anywhere.
file(GLOB cli_sources CONFIGURE_DEPENDS host/cli/*.c)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.c$")
add_library(escapade_cli STATIC ${cli_sources})
target_include_directories(escapade_cli PUBLIC host/cli host/include)
target_compile_options(escapade_cli PRIVATE ${ESCAPADE_WARNINGS})

function(escapade_executable target pattern)
  file(GLOB sources CONFIGURE_DEPENDS ${pattern})
  add_executable(${target} ${sources})
  target_compile_options(${target} PRIVATE ${ESCAPADE_WARNINGS})
  target_link_libraries(${target} PRIVATE escapade_cli escapade_objects ${ARGN})
endfunction()

set(programs "")
macro(escapade_program target name)
  escapade_executable(${target} ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name})
  list(APPEND programs ${target})
endmacro()

escapade_program(escapade_command escapade host/cli/main.c)

escapade_optional_mpi()
if(MPI_C_FOUND)
  escapade_program(escapade_mpi escapade-mpi host/cluster/*.c MPI::MPI_C)
endif()

escapade_optional_module(SDL2 sdl2>=2.0.18 SDL.h)
if(SDL2_WORKS)
  escapade_program(escapade_viewer escapade-explore host/viewer/*.c PkgConfig::SDL2)
endif()

add_custom_target(escapade_programs)
add_dependencies(escapade_programs ${programs})

escapade_executable(escapade_manual host/manual/*.c)
add_custom_command(OUTPUT escapade.1 escapade.bash DEPENDS escapade_manual
                   COMMAND escapade_manual escapade.1 escapade.bash)
add_custom_target(escapade_documents ALL DEPENDS escapade.1 escapade.bash)
