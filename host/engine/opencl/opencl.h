/* The OpenCL 1.2 API, and its errors in words. */
#pragma once

#include "base/failure.h"

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

/* True on CL_SUCCESS. Running out of memory has its own status, as smaller bands may cure it. */
bool cl_ok(cl_int code, const char *doing, failure *why);
