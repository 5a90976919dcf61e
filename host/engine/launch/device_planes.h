#pragma once

#include "engine/opencl/device.h"
#include "fractal/planes.h"

/* Planes in a device's memory, for results that only another kernel will read, or that will not be
 * read at all. */
typedef struct device_planes {
    device *device;
    cl_mem samples, channels[CHANNEL_COUNT];
} device_planes;

/* Call device_planes_free() whether or not this succeeds. */
bool device_planes_allocate(device_planes *p, device *d, size_t pixels, channel_set channels,
                            failure *why);
void device_planes_free(device_planes *p);
/* Writes them from the pixel `first` on. */
bool device_planes_write(const device_planes *to, size_t first, device_queue *q, planes from,
                         size_t pixels, failure *why);
bool device_planes_read(const device_planes *from, device_queue *q, planes to, size_t pixels,
                        failure *why);
