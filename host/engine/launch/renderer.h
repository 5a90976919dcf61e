/* A renderer computes regions of one request, on one device or with the scalar reference. Every
 * count that the library gives comes from render_region().
 *
 * It has a pipeline for each queue that it uses, and a pipeline has a stage for each kernel. */
#pragma once

#include "engine/launch/device_planes.h"
#include "engine/launch/render_stats.h"
#include "engine/launch/stage_list.h"

typedef struct renderer renderer;

/* The most pixels of an image's upper half that are kept for mirroring. A larger image is rendered
 * in full. */
enum { MAX_MIRRORED_PIXELS = 5 << 20 };

/* What its users may see of a renderer. */
typedef struct {
    device *device; /* NULL for the scalar reference */
    const char *device_name;
    const plan *plan;
    const kernel_params *params;
    reporter *watcher;
    render_stats *stats;
    /* The kernels, in the order that they run. The scalar reference has none. */
    built_kernel *kernels[MAX_STAGES];
    size_t kernel_count;
} renderer_info;

/* Builds the kernels that `p` and `params` call for. With no device, `p` is not used. `params` must
 * outlive the renderer. */
renderer *renderer_create(device *d, const plan *p, const kernel_params *params, reporter *watcher,
                          failure *why);
void renderer_destroy(renderer *r);
renderer_info renderer_describe(renderer *r);

/* Adds the renderer's statistics to `total`. Call it only once no thread is using the renderer. */
void add_renderer_stats(render_stats *total, const renderer *r);

/* A region may be of any size, as it is cut into bands that fit the device. `out` has the request's
 * channels. Each pixel adds `weight` to the progress. Threads that share a renderer take turns,
 * unless its plan `overlaps`. */
bool render_region(renderer *r, const region *area, planes out, double weight, failure *why);
