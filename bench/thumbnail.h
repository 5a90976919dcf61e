/* Small pictures that lie within a page. */
#pragma once

#include "workload.h"

typedef struct {
    uint32_t width, height;
    float *values; /* from allocate(); NULL if there is no picture */
} thumbnail;

/* Each value is the mean of those that it covers. */
bool shrink_to_thumbnail(const float *values, uint32_t width, uint32_t height, thumbnail *out,
                         failure *why);
/* A value that all but a few of the thumbnail's values are below. */
double thumbnail_peak(const thumbnail *t);

/* These append a PNG, as a data: URL. */
bool append_scene_picture(const workload *w, buffer *out, failure *why);
/* From white at 0 to dark red at `peak`, by the square root of the value. */
bool append_heat_map(const thumbnail *t, double peak, reporter *watcher, buffer *out, failure *why);
