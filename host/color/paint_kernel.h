/* The painting kernel on one device, with the buffers that it needs beside the planes. */
#pragma once

#include "color/paint.h"
#include "engine/launch/renderer.h"

typedef struct {
    device *device;
    built_kernel *kernel;
    uint32_t opening; /* the device's `openings` when this was made */
    cl_mem tables, colors, pixels;
    size_t most_colors;
    uint32_t *copy; /* of `pixels`, on the host */
    size_t most_pixels;
} paint_kernel;

program_spec paint_program(void);

/* Call paint_kernel_close() whether or not this succeeds. */
bool paint_kernel_open(paint_kernel *k, device *d, size_t most_pixels, reporter *log, failure *why);
void paint_kernel_close(paint_kernel *k);

/* As paint_rows(). It sets `*has_escape` if any sample escaped. */
bool paint_on_device(paint_kernel *k, const look *l, const device_planes *from, const paint_area *a,
                     rgb8 *out, size_t stride, bool *has_escape, failure *why);

/* Fails unless `got`, which is laid out as `out` above, is what the host paints. */
bool check_colors(const look *l, const planes *from, const paint_area *a, const rgb8 *got,
                  size_t stride, failure *why);
