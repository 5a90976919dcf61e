/* A view's planes in memory, computed by stages. See esc_canvas in the public header. */
#pragma once

#include "engine/probe/device_set.h"
#include "jobs/still/painter.h"

typedef struct {
    const request *request; /* owned by the canvas; NULL until the canvas is aimed */
    device_set devices;
    planes planes;
    uint8_t *is_known; /* a flag for each pixel */
    size_t known;
    uint32_t stride; /* Every pixel of a grid this coarse is known. It is 0 before the first. */
    /* Set up by the first painting, if the device paints: */
    painter painter;
    bool has_tried_painter, is_uploaded;
    /* Set up by the first painting with anti-aliasing: */
    sampling sampling;
    device_set fine;
    painter fine_painter;
} canvas_state;

void canvas_clear(canvas_state *c);
/* Chooses a limit if `req` has none. On failure, the canvas is cleared. */
bool canvas_aim(canvas_state *c, const request *req, const device_choice *choice,
                orbit_store *store, reporter *watcher, failure *why);
bool canvas_compute(canvas_state *c, uint32_t stride, reporter *watcher, failure *why);
bool canvas_paint(canvas_state *c, look *colors, uint32_t aa, bool jitters, orbit_store *store,
                  reporter *watcher, uint8_t *pixels, failure *why);
