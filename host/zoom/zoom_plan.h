/* Which views a zoom is made of. Depths are in octaves: halvings of the first frame's radius. */
#pragma once

#include "core/grid.h"

/* A key frame has twice the frames' size, and there is one at each whole depth. Where that would
 * cost more than the frames themselves, each frame is its own key frame. */
typedef struct {
    view_spec end;
    const char *start_radius;
    uint32_t width, height, frames;
    double fps, octaves;
    bool is_direct;
    uint32_t key_width, key_height, keys;
} zoom_plan;

/* The plan borrows the text of `end` and `start_radius`. */
bool plan_zoom(const view_spec *end, const char *start_radius, double seconds, double fps,
               zoom_plan *plan, failure *why);
double frame_depth(const zoom_plan *plan, size_t frame);
double key_depth(const zoom_plan *plan, size_t key);
/* Appends the radius at this depth, as a decimal number. */
void radius_at_depth(const zoom_plan *plan, double octaves, buffer *out);
