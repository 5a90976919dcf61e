/* One mapping from smooth values to the palette for a whole zoom, so that a point keeps its colour
 * from frame to frame. */
#pragma once

#include "color/look.h"

/* What a probe has found of a view on the way down. */
typedef struct {
    double low, median, high; /* of the smooth values */
} view_values;

view_values values_of(const normalisation *measured);

/* The look has been normalised to the last frame, and keeps those colours. This extends it to the
 * lower values of `views`, which are in the zoom's order. */
void normalise_zoom(look *l, const view_values *views, size_t count);

/* Adds knots as version 0.1 did, for resuming a checkpoint of that version. Each view is `octaves`
 * below the one before. */
void add_first_zoom_knots(normalisation *zoom, const normalisation *here, double octaves,
                          bool is_last);
