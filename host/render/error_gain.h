/* A small probe of a request on the host. It needs no device, so it gives every device the same. */
#pragma once

#include "core/request.h"

/* How far a pixel seems to move, in the plane, for each unit of relative rounding error at every
 * step of its orbit. All but a few of the pixels that escape do better. */
double probe_error_gain(const request *req);
