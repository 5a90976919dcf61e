/* Magnifying, shrinking and turning pictures about their middles. */
#pragma once

#include "base/failure.h"

/* Three parts a pixel, as a look paints them: each a byte, or a word with its upper byte first. */
typedef struct {
    uint8_t *bytes;
    uint32_t width, height;
    bool has_words;
} bitmap;

static inline size_t bitmap_size(const bitmap *b) {
    return (size_t)b->width * b->height * (b->has_words ? 6 : 3);
}

bool bitmap_allocate(bitmap *b, uint32_t width, uint32_t height, bool has_words, failure *why);

typedef enum { FILTER_BOX, FILTER_TENT, FILTER_MITCHELL } filter_kind;

/* A picture that is laid over the middle of another. */
typedef struct {
    const bitmap *picture;
    double pitch; /* its pixels to one of the other's */
    filter_kind filter;
    double filter_width; /* in its own pixels, from 1 to 4 */
    double opacity;
    double feather;      /* It fades out over this share of the way from its middle to its edge. */
    double share;        /* Only about this much of its width and height is taken. */
    double hidden_share; /* So much of its middle will be covered, and is left out. It must be
                            opaque. */
} layer;

void lay_over(const layer *over, const bitmap *under);

/* Turns a smooth picture anticlockwise, and takes one pixel for each 2 x 2 of it. */
void turn_and_halve(const bitmap *from, double degrees, const bitmap *to);

/* Averages the picture over a zoom of so many octaves, using `spare` of the same size. */
void blur_radially(const bitmap *picture, const bitmap *spare, double octaves);
