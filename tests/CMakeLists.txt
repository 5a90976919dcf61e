# Each test_*.c is a cmocka program, and each test_*.py reads our files with independent readers.
add_library(test_support STATIC support.c awkward_views.c client.c dive.c random_scene.c)
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR}/host ${PROJECT_SOURCE_DIR}/cl
                           ${PROJECT_SOURCE_DIR}/bench)
target_link_libraries(test_support PUBLIC escapade_objects PkgConfig::CMOCKA)
# For the few calls that only tests make.
find_package(OpenCL 1.2 REQUIRED)

# Several builds may share one cache of kernels.
set(ESCAPADE_TEST_CACHE ${CMAKE_CURRENT_BINARY_DIR}/cache CACHE PATH "Where tests keep built kernels")
set(environment
    "ESCAPADE=$<TARGET_FILE:escapade_command>"
    "FIXTURES=${CMAKE_CURRENT_SOURCE_DIR}/fixtures"
    "ESCAPADE_LIBRARY=$<TARGET_FILE:escapade>"
    "PYTHONPATH=${PROJECT_SOURCE_DIR}/python:${ESCAPADE_TEST_CACHE}/python"
    "XDG_CACHE_HOME=${ESCAPADE_TEST_CACHE}"
    "POCL_CACHE_DIR=${ESCAPADE_TEST_CACHE}/pocl"
    "XDG_CONFIG_HOME=${CMAKE_CURRENT_BINARY_DIR}/config"
    "POCL_WORK_GROUP_SPECIALIZATION=0")

function(escapade_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1200)
endfunction()

file(GLOB programs CONFIGURE_DEPENDS test_*.c)
if(NOT TARGET escapade_explorer)
  list(FILTER programs EXCLUDE REGEX "/test_explorer\\.c$")
endif()
foreach(source IN LISTS programs)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  if(name STREQUAL test_kernels)
    # Mostly waiting for PoCL's compiler, so it runs in parts, which start early.
    foreach(part 0 1 2)
      escapade_test(${name}_${part} ${name} ${part})
      set_tests_properties(${name}_${part} PROPERTIES COST 100)
    endforeach()
  else()
    escapade_test(${name} ${name})
  endif()
endforeach()

foreach(bits 32 64)
  foreach(pairs 0 1)
    set(name test_elementary_${bits}_${pairs})
    add_executable(${name} elementary.c)
    target_compile_definitions(${name} PRIVATE WORD_BITS=${bits} PAIRS=${pairs})
    target_link_libraries(${name} PRIVATE test_support)
    escapade_test(${name} ${name})
  endforeach()
endforeach()

if(TARGET escapade_explorer)
  target_link_libraries(test_explorer PRIVATE escapade_explorer escapade_objects)
endif()

# Every OpenCL function that the library calls is wrapped, so one that the layer lacks fails to link.
target_sources(test_faults PRIVATE fault_layer.c)
target_link_libraries(test_faults PRIVATE OpenCL::OpenCL)
target_link_options(test_faults PRIVATE LINKER:--wrap=clock_gettime)
file(GLOB device_sources ${PROJECT_SOURCE_DIR}/host/engine/opencl/*.c)
list(FILTER device_sources EXCLUDE REGEX "/loader\\.c$")
foreach(source IN LISTS device_sources)
  file(READ ${source} text)
  string(REGEX MATCHALL "cl[A-Z][A-Za-z]+" calls "${text}")
  list(TRANSFORM calls PREPEND "LINKER:--wrap=")
  target_link_options(test_faults PRIVATE ${calls})
endforeach()

foreach(function malloc calloc aligned_alloc realloc strdup realpath free)
  target_link_options(test_allocation PRIVATE LINKER:--wrap=${function})
endforeach()

foreach(function fsync remove)
  target_link_options(test_durability PRIVATE LINKER:--wrap=${function})
endforeach()

# The system's own Python comes first, as that is the one that Debian's NumPy is for.
find_program(TEST_PYTHON python3 HINTS /usr/bin)
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  escapade_test(${name} ${TEST_PYTHON} -B ${script})
endforeach()

# `scripts/test` leaves these out unless it is given --all, as it is in CI.
set_tests_properties(test_allocation test_bench test_big_jobs test_deep test_faults test_kernels_2
                     test_limit test_long test_memory test_own_kernels test_points test_proofs test_report test_truth test_video test_viewer PROPERTIES LABELS slow)
# The longest start first, so that no processor waits for one of them at the end.
set_tests_properties(test_allocation test_bench test_faults test_truth PROPERTIES COST 100)

# For the checks in scripts/.
foreach(name list_kernels small_cases)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE test_support)
endforeach()

# Only scripts/fuzz builds this, with Clang.
add_executable(fuzz_readers EXCLUDE_FROM_ALL fuzz_readers.c)
target_link_libraries(fuzz_readers PRIVATE test_support)
target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
