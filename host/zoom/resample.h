/* Frames from key frames. */
#pragma once

#include "image/color.h"

typedef struct {
    const rgb8 *outer;      /* a key frame, of twice the frames' size */
    const rgb8 *inner;      /* the next at the frames' size, which covers the middle of that one */
    uint32_t width, height; /* of a frame */
} key_pair;

void halve_frame(const rgb8 *key, uint32_t width, uint32_t height, rgb8 *out);
/* The frame `depth` octaves below the outer key frame, from 0 to 1. The inner one fades in as it
 * grows, so that the last frame of one pair is the first of the next. */
void resample_frame(const key_pair *keys, double depth, rgb8 *out);
