/* A scene: the view and the fractal, read from the options. */
#pragma once

#include "abi.h"
#include "scene/formula.h"
#include "scene/grid.h"

typedef struct {
    esc_options options; /* a copy, completed with all that has been worked out */
    grid grid;
    formula_id formula;
    uint32_t power;
    bool is_julia;
    mpfr_t julia_re, julia_im;
    double bailout;
    uint32_t max_iter; /* 0 until "auto" has been worked out */
} scene;

/* Returns NULL on failure. */
scene *scene_create(const esc_options *options, double default_bailout, failure *why);
/* From options written as "name=value name=value". */
scene *scene_from_words(const char *words, double default_bailout, failure *why);
/* The same view with n x n pixels for each. It shares its parts with `s`, and is not to be
 * destroyed. */
scene scene_refined(const scene *s, uint32_t n);
void scene_destroy(scene *s);
bool scene_set_max_iter(scene *s, uint32_t max_iter, failure *why);

/* Whether the map is z^2 + c. */
bool scene_is_quadratic(const scene *s);
point scene_julia_constant(const scene *s);
/* The largest |c| of any pixel. */
double scene_largest_c(const scene *s);
/* Whether an orbit that has passed the bailout stays past it, rounding included. */
bool scene_escape_is_final(const scene *s);
/* Whether every pixel's count is exactly that of the pixel mirrored top to bottom. */
bool scene_is_mirrored(const scene *s);
