/* Where each pixel lies in the plane. */
#pragma once

#include "fractal/decimal.h"

typedef struct {
    double x, y;
} point;

/* Above this, the square of a coordinate could overflow a double. */
#define MAX_COORDINATE 1e100

/* A view as people describe one. Its coordinates are decimal numbers, because the bits that they
 * need are known only once the depth is. */
typedef struct {
    const char *re, *im, *radius;
    const char *julia_re, *julia_im; /* NULL for a Mandelbrot set */
    uint32_t width, height;
    mpfr_srcptr step_x,
        step_y; /* If set, these replace the radius, and pixels need not be square. */
    bool flips;
    const double *transform; /* a 2 x 2 matrix by rows, or NULL */
    double degrees;
} view_spec;

/* The pixel (col, row) is centre + 2^exponent * (u * across + v * down), where u and v count from
 * the centre's place in the image. The exponent keeps `across` and `down` near 1 at any depth. */
typedef struct {
    mpfr_srcptr re, im;
    uint32_t width, height;
    point across, down;
    long exponent;
    point shift; /* Where the centre is, in pixels from the middle. Only a deep canvas moves it. */
    uint32_t jitter; /* If not 0, blocks of this many pixels a side are jittered; see jitter.h. */
} grid;

/* Sets all of `g` but its centre. */
bool grid_axes(const view_spec *view, grid *g, failure *why);

static inline double grid_middle(uint32_t pixels) {
    return (pixels - 1) / 2.0;
}

/* The `index`th pixel of a sequence that covers the view evenly, however few of its pixels are
 * taken. */
point grid_scatter(const grid *g, size_t index);
/* How far a pixel lies off a grid that has this `jitter`, in columns and rows. */
point grid_jitter(uint32_t jitter, uint32_t col, uint32_t row);
/* A pixel's offset from the centre, in units of 2^exponent. */
point grid_offset(const grid *g, double col, double row);
/* The offset of one of the image's four outer corners, in the same units. */
point grid_corner(const grid *g, uint32_t corner);
/* The pixel's point, rounded to doubles. */
point grid_point(const grid *g, double col, double row);
/* The largest |offset| of any pixel, in units of 2^exponent. */
double grid_reach(const grid *g);
/* The largest |point| of any pixel. */
double grid_modulus(const grid *g);
/* The side of a square with a pixel's area, and a pixel's least width, both in units of
 * 2^exponent. */
double grid_pixel_size(const grid *g);
double grid_pixel_width(const grid *g);
/* False if no pixel is within `margin` of `target` along both axes. */
bool grid_may_have_pixel_near(const grid *g, point target, point margin);
/* Where the point (re, im) lies in the grid, in pixels from its middle. */
point pixels_from_middle(const grid *g, const mpfr_t re, const mpfr_t im);
