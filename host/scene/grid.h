/* Where each pixel lies in the plane. */
#pragma once

#include "scene/decimal.h"
#include "scene/options.h"

typedef struct {
    double x, y;
} point;

/* The pixel (col, row) is centre + 2^exponent * (u * across + v * down), where u and v count from
 * the centre's place in the image. The exponent keeps `across` and `down` near 1 at any depth. */
typedef struct {
    mpfr_t re, im;
    uint32_t width, height;
    point across, down;
    long exponent;
    point shift; /* Where the centre is, in pixels from the middle. Only a deep canvas moves it. */
} grid;

/* Reads the view, and completes it in `options`: they get a centre and radius however it was given.
 * Call grid_free() whether or not this succeeds. */
bool grid_resolve(grid *g, esc_options *options, failure *why);
void grid_free(grid *g);

static inline double grid_middle(uint32_t pixels) {
    return (pixels - 1) / 2.0;
}

/* The `index`th of a sequence of pixels that is spread evenly over the view, wherever it is cut. */
point grid_scatter(const grid *g, size_t index);
/* A pixel's offset from the centre, over 2^exponent. */
point grid_offset(const grid *g, double col, double row);
/* The pixel's point, rounded to doubles. */
point grid_point(const grid *g, double col, double row);
/* The largest |offset| of any pixel, over 2^exponent. */
double grid_reach(const grid *g);
/* The largest |point| of any pixel. */
double grid_modulus(const grid *g);
/* The side of a square with a pixel's area, and a pixel's least width, both over 2^exponent. */
double grid_pixel_size(const grid *g);
double grid_pixel_width(const grid *g);
/* False if no pixel is within `margin` of `target` along both axes. */
bool grid_may_have_pixel_near(const grid *g, point target, point margin);
