/* A painter turns regions of one renderer into pixels, for one thread.
 *
 * Kernels of the GPU shape leave their samples on the device, and the samples are painted there. In
 * the CPU shape the samples are already in host memory, where the host's own vector code paints
 * them in less time than a driver would take to build a painting kernel. */
#pragma once

#include "color/paint_kernel.h"
#include "jobs/still/tally.h"

typedef struct {
    renderer *renderer;
    bool verifies;
    size_t most_samples;
    planes planes;       /* the samples on the host, unless only the device needs them */
    paint_kernel kernel; /* Its device is NULL if the host paints. */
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

/* As render_region(). `drawn` is how many of the samples belong to this region alone, for the
 * tally. With `verifies`, it fails unless all samples equal the scalar reference's. */
bool painter_render(painter *p, const region *samples, double weight, size_t drawn, tally *notes,
                    failure *why);
/* Takes samples that were rendered elsewhere, for a painter that paints on the device. */
bool painter_upload(painter *p, planes from, size_t samples, failure *why);
/* Paints from the last region, as paint_rows() does. */
bool painter_paint(painter *p, const look *l, const paint_area *a, void *out, size_t stride,
                   tally *notes, failure *why);
