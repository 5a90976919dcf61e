# The commands. Each links the library's code statically, so that it runs from anywhere.
file(GLOB cli_sources CONFIGURE_DEPENDS host/apps/cli/*.c)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.c$")
add_library(escapade_cli STATIC ${cli_sources} host/base/os/${system}/program.c)
if(ESCAPADE_RELEASE_LIBRARIES)
  target_compile_definitions(escapade_cli PRIVATE ESCAPADE_RELEASE)
endif()
target_include_directories(escapade_cli PUBLIC host/apps/cli host/include host)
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

escapade_program(escapade_command escapade host/apps/cli/main.c)

if(NOT ESCAPADE_RELEASE_LIBRARIES)
  escapade_optional_mpi()
endif()
if(MPI_C_FOUND)
  escapade_program(escapade_mpi escapade-mpi host/apps/mpi/*.c MPI::MPI_C)
endif()

escapade_optional_module(GTK gtk4>=4.8 gtk/gtk.h)
if(GTK_WORKS)
  # The viewer's state needs only GLib, so that it can be tested with no window.
  pkg_check_modules(GIO REQUIRED IMPORTED_TARGET gio-2.0>=2.72)
  file(GLOB explorer_sources CONFIGURE_DEPENDS host/apps/viewer/model/*.c)
  add_library(escapade_explorer STATIC ${explorer_sources})
  target_include_directories(escapade_explorer PUBLIC host/apps/viewer/model host/include)
  target_compile_options(escapade_explorer PRIVATE ${ESCAPADE_WARNINGS})
  target_link_libraries(escapade_explorer PUBLIC PkgConfig::GIO)
  escapade_program(escapade_viewer escapade-explore host/apps/viewer/*.c escapade_explorer PkgConfig::GTK)
  # Opened from a file manager, it should not bring up a console.
  set_target_properties(escapade_viewer PROPERTIES WIN32_EXECUTABLE ON)
  # Later versions have replacements for some calls, which 4.8 lacks.
  target_compile_definitions(escapade_viewer PRIVATE GDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8)
endif()

add_custom_target(escapade_programs)
add_dependencies(escapade_programs ${programs})

escapade_executable(escapade_manual host/apps/manual/*.c)
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  return() # The manual is written by running that program.
endif()
add_custom_command(OUTPUT escapade.1 escapade.bash DEPENDS escapade_manual
                   COMMAND escapade_manual escapade.1 escapade.bash)
add_custom_target(escapade_documents ALL DEPENDS escapade.1 escapade.bash)
