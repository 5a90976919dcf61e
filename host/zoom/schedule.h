/* Which views a zoom is made of. Depths are in octaves: halvings of the first frame's radius. */
#pragma once

#include "scene/scene.h"

/* A key frame has twice the frames' size, and there is one at each whole depth. Where that would
 * cost more than the frames themselves, each frame is its own key frame. */
typedef struct {
    uint32_t width, height, frames;
    double fps, octaves;
    bool is_direct;
    uint32_t key_width, key_height, keys;
} schedule;

bool plan_zoom(const scene *end, schedule *plan, failure *why);
double frame_depth(const schedule *plan, size_t frame);
double key_depth(const schedule *plan, size_t key);
/* The options of the end's scene, at another depth and size. Free them whether or not this
 * succeeds. */
bool view_at_depth(const scene *end, const schedule *plan, double octaves, uint32_t width,
                   uint32_t height, esc_options *options, failure *why);
