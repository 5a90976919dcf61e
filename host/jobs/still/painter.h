/* A painter turns regions of one renderer into pixels, for one thread.
 *
 * Kernels of the GPU shape leave their samples on the device, and they are painted there. The CPU
 * shape's are in host memory already, where the host's own vectors paint them sooner than a driver
 * could build a kernel to. */
#pragma once

#include "color/paint_kernel.h"
#include "jobs/still/tally.h"

typedef struct {
    renderer *renderer;
    bool verifies;
    size_t most_samples;
    planes planes;       /* unless they stay on the device unseen */
    paint_kernel kernel; /* with no device if the host paints */
    device_planes on_device;
} painter;

/* With `needs_planes`, each region's samples also come to the host. Call painter_close() whether or
 * not this succeeds. */
bool painter_open(painter *p, renderer *r, size_t most_samples, bool needs_planes, bool verifies,
                  failure *why);
void painter_close(painter *p);

static inline bool paints_on_device(const painter *p) {
    return p->kernel.device != NULL;
}

/* As render_region(). `drawn` of the samples are no other region's. With `verifies`, it fails
 * unless all equal the scalar reference's. */
bool painter_render(painter *p, const region *samples, double weight, size_t drawn, tally *notes,
                    failure *why);
/* Takes samples that were rendered elsewhere, for a painter that paints on the device. */
bool painter_upload(painter *p, planes from, size_t samples, failure *why);
/* Paints from the last region, as paint_rows() does. */
bool painter_paint(painter *p, const look *l, const paint_area *a, rgb8 *out, size_t stride,
                   tally *notes, failure *why);
