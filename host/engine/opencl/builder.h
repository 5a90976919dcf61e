/* Building programs side by side. PoCL compiles only one at a time in a process, so each is built
 * by a process of its own, which leaves it in the cache. */
#pragma once

#include "engine/opencl/build_argument.h"
#include "engine/opencl/discovery.h"
#include "engine/opencl/source.h"

/* If two or more of the programs are not built yet, starts a process for each of those. Ends
 * any other that is under way. Whatever goes wrong, get_kernel() then builds the program itself. */
void start_builds(device *d, const program_spec *specs, size_t count);
/* Waits for the process that is building this program, if there is one. */
bool await_build(device *d, uint64_t key, reporter *watcher, failure *why);
void cancel_builds(device *d);

/* The work of such a process. `arguments` are those after BUILD_ARGUMENT, and end with NULL. */
bool build_from_input(device_list *devices, const char *const *arguments, reporter *log,
                      failure *why);
