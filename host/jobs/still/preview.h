/* Painting an image of which only some pixels are known yet. */
#pragma once

#include "color/paint.h"

typedef struct {
    planes planes;
    const uint8_t *is_known; /* a flag for each pixel */
    size_t known;
    uint32_t width, height;
    uint32_t stride; /* Every `stride`th pixel of every `stride`th row is known. */
} partial_image;

/* Fits the look to that coarse grid, paints the grid, and enlarges it smoothly. Wherever more is
 * known, as after a pan, the pixels are sharp. */
bool paint_preview(const partial_image *image, look *l, rgb8 *out, failure *why);
