/* OpenCL is loaded when a device is first wanted, so that the program starts without it. loader.c
 * defines the OpenCL functions that the library calls, and passes each call on. */
#pragma once

#include "engine/opencl/opencl.h"

/* Loads OpenCL if need be, and returns how many platforms it put in `platforms`. No other OpenCL
 * function may be called before this has found one. Only one thread may call it at a time. */
size_t list_platforms(cl_platform_id *platforms, size_t most);
/* Whether list_platforms() found the system's OpenCL loader. */
bool has_opencl_loader(void);
