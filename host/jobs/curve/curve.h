/* A fractal curve by midpoint displacement. Both of its ends are at height 0. */
#pragma once

#include "base/reporter.h"
#include "engine/opencl/device.h"

/* Heights are in fixed point. A float would drown the last levels' displacements in rounding, and
 * not every device has doubles. */
#define CURVE_UNIT 0x1p52

typedef struct {
    uint32_t levels, seed;
    double hurst;
    int64_t *heights;
} curve;

static inline size_t curve_points(const curve *c) {
    return ((size_t)1 << c->levels) + 1;
}

static inline double curve_height(const curve *c, size_t index) {
    return (double)c->heights[index] / CURVE_UNIT;
}

typedef struct {
    double low, high;
} height_range;

/* The range of heights of the points from `first` to `last`, both included. */
height_range curve_range(const curve *c, size_t first, size_t last);

bool curve_allocate(curve *c, failure *why);
void curve_free(curve *c);
void curve_by_reference(curve *c);
bool curve_on_device(curve *c, device *d, reporter *watcher, failure *why);
/* Compares each node with the definition. Nodes are computed with log and cos, so they agree only
 * to 1e-3 of the level's spread. */
bool check_curve(const curve *c, failure *why);
