/* Getting a kernel from its embedded source. The device's loaded kernels are tried first, then the
 * disk cache, and only then the compiler. */
#pragma once

#include "base/reporter.h"
#include "engine/opencl/device.h"
#include "engine/opencl/source.h"

/* The device owns the result. A failed build's log goes to `log`. */
built_kernel *get_kernel(device *d, const program_spec *spec, reporter *log, failure *why);
/* Whether get_kernel() would find this kernel without compiling it. */
bool is_kernel_built(const device *d, const program_spec *spec);
/* Remembers, in the cache too, that the kernel has matched the reference. */
void record_pass(built_kernel *built);
