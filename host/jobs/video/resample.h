/* Magnifying and shrinking pictures about their middles. */
#pragma once

#include "color/color.h"

/* Its pixels are followed by a spare byte, so that each can be read as a word. */
typedef struct {
    rgb8 *pixels;
    uint32_t width, height;
} bitmap;

bool bitmap_allocate(bitmap *b, uint32_t width, uint32_t height, failure *why);

static inline size_t bitmap_size(const bitmap *b) {
    return (size_t)b->width * b->height * sizeof(rgb8);
}

/* Puts `from`, at half its size, into the middle of `to`, which is as large as `from`. Only the
 * central part of `from` is taken, about the share `changed` of its width and height. */
void shrink_into_middle(const bitmap *from, double changed, const bitmap *to);
/* Blends `inner`, at half its size, over the middle of `outer`. `share` is the weight of
 * `inner`. */
void fade_middle(const bitmap *outer, const bitmap *inner, double share, const bitmap *to);

/* Each pixel of `to` spans `pitch` pixels of `from`, which is turned anticlockwise by `degrees`. */
void resample(const bitmap *from, double pitch, double degrees, const bitmap *to);

/* Averages the picture over a zoom of so many octaves, using `spare` of the same size. The two may
 * change places. */
void blur_radially(bitmap *picture, bitmap *spare, double octaves);
