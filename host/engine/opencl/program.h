/* Getting a kernel from its embedded source. The device's loaded kernels are tried first, then the
 * disk cache, and only then the compiler. */
#pragma once

#include "base/reporter.h"
#include "engine/opencl/device.h"
#include "engine/opencl/source.h"

/* The device owns the result. A failed build's log goes to `log`. */
built_kernel *get_kernel(device *d, const program_spec *spec, reporter *log, failure *why);
/* The program's key if get_kernel() would have to compile it, or else 0. */
uint64_t key_if_unbuilt(const device *d, const program_spec *spec);
/* A hash of all that goes into a build, which names it in the cache. */
uint64_t program_key(const device *d, const char *kernel_name, const char *source);
/* Compiles the source on an open device, and puts the result in the cache. */
built_kernel *build_kernel(device *d, const char *name, const char *source, reporter *log,
                           failure *why);
/* Remembers, in the cache too, that the kernel has matched the reference. */
void record_pass(built_kernel *built);
