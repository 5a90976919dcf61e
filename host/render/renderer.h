/* A renderer computes regions of one request, on one device or with the scalar reference. Every
 * count that the library gives comes from render_region(). */
#pragma once

#include "render/plan.h"

/* Beyond this, half of an image is too much to keep for its mirror image. */
enum { MAX_MIRRORED_PIXELS = 5 << 20 };

typedef struct {
    uint64_t launches;
    uint64_t issued, useful; /* see band_counters */
    double kernel_seconds;   /* by the device's clock */
    double longest_launch;   /* by the host's */
    double started, ended;   /* of the first region and the last; 0 before any */
} render_stats;

/* Counts the launches of `more` in `total`. */
static inline void add_launches(render_stats *total, const render_stats *more) {
    total->launches += more->launches;
    total->kernel_seconds += more->kernel_seconds;
    total->longest_launch = MAX(total->longest_launch, more->longest_launch);
}

/* What its users may see of a renderer. */
typedef struct {
    device *device; /* NULL for the scalar reference */
    const char *device_name;
    const plan *plan;
    const kernel_params *params;
    reporter *watcher;
    render_stats *stats;
} renderer_info;

/* Builds the kernels that `p` and `params` call for. With no device, `p` is not used. `params` must
 * outlive the renderer. */
renderer *renderer_create(device *d, const plan *p, const kernel_params *params, reporter *watcher,
                          failure *why);
void renderer_destroy(renderer *r);
renderer_info renderer_describe(renderer *r);

/* Once no thread is using it. */
void add_renderer_stats(render_stats *total, const renderer *r);

/* A region may be of any size, as it is cut into bands that fit the device. `out` has the request's
 * channels. Each pixel adds `weight` to the progress. Threads that share a renderer take turns,
 * unless its plan `overlaps`. */
bool render_region(renderer *r, const region *area, planes out, double weight, failure *why);

/* Planes in a device's memory, for results that another kernel will read or that nothing will. */
typedef struct device_planes {
    device *device;
    cl_mem samples, channels[CHANNEL_COUNT];
} device_planes;

/* Call device_planes_free() whether or not this succeeds. */
bool device_planes_allocate(device_planes *p, device *d, size_t pixels, channel_set channels,
                            failure *why);
void device_planes_free(device_planes *p);
bool device_planes_write(const device_planes *to, device_queue *q, planes from, size_t pixels,
                         failure *why);
bool device_planes_read(const device_planes *from, device_queue *q, planes to, size_t pixels,
                        failure *why);
