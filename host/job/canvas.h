/* A view's field in memory, computed by stages. See esc_canvas in the public header. */
#pragma once

#include "job/picture.h"

struct esc_canvas {
    scene *scene;
    crew crew;
    field field;
    uint8_t *is_known; /* for each pixel; the others hold a near one's sample */
    size_t known;
    buffer status;
};

void canvas_clear(esc_canvas *c);
bool canvas_aim(esc_canvas *c, esc_context *context, const esc_options *options, failure *why);
bool canvas_compute(esc_canvas *c, reporter *watcher, uint32_t stride, failure *why);
bool canvas_paint(const esc_canvas *c, esc_context *context, const esc_options *options,
                  rgb8 *pixels, failure *why);
