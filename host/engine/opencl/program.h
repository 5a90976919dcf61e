/* From embedded source to a kernel: through the device's own list, then the cache, then a build. */
#pragma once

#include "base/reporter.h"
#include "engine/opencl/device.h"
#include "engine/opencl/source.h"

/* The device owns the result. A failed build's log goes to `log`. */
built_kernel *get_kernel(device *d, const program_spec *spec, reporter *log, failure *why);
/* Whether get_kernel() has no need to compile. */
bool is_kernel_built(const device *d, const program_spec *spec);
/* Remembers, in the cache too, that the kernel has matched the reference. */
void record_pass(built_kernel *built);
