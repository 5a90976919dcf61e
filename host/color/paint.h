/* Painting on the host: the scalar definition of every picture. */
#pragma once

#include "color/look.h"

/* How an image's samples relate to its pixels. */
typedef struct {
    uint32_t width, height; /* in pixels */
    uint32_t n;             /* samples across a pixel */
    bool is_jittered;
    uint32_t slope_height; /* the pixels that slopes are taken over, if not `height` */
    /* `slope_height` holds at the image's edge, and shrinks towards its middle. */
    bool is_radial;
    bool is_averaged; /* The pixels will be anti-aliased later, if they need it. */
} sampling;

static inline sampling plain_sampling(uint32_t width, uint32_t height) {
    return (sampling){.width = width, .height = height, .n = 1};
}

/* How many samples beyond a pixel's own its colour depends on, on each side. */
uint32_t paint_margin(const look *l, const sampling *s);
/* The area for painting the pixels `drawn`, from planes that hold the samples `held`. */
paint_area paint_area_of(const look *l, const sampling *s, rectangle held, rectangle drawn);

/* Paints one of the area's rows of pixels, which have look_pixel_size() bytes each. */
void paint_row(const look *l, const planes *from, const paint_area *a, uint32_t row, void *out);
/* Paints all the area's rows, on every processor, into rows that are `stride` pixels apart. */
void paint_rows(const look *l, const planes *from, const paint_area *a, void *out, size_t stride);
