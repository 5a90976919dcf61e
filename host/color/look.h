/* A look: how planes become colours. cl/color/coloring.h defines what each of its numbers does. */
#pragma once

#include "color/normalisation.h"
#include "color/palette.h"

/* As in the option. */
typedef enum {
    COLORING_AUTO,
    COLORING_SMOOTH,
    COLORING_COUNT,
    COLORING_LOG,
    COLORING_HISTOGRAM,
    COLORING_DISTANCE,
    COLORING_LINEAR,
    COLORING_ANGLE,
    COLORING_STRIPE,
    COLORING_TRIANGLE,
    COLORING_POINT_TRAP,
    COLORING_CROSS_TRAP,
    COLORING_CIRCLE_TRAP,
    COLORING_ROOT,
    COLORING_INDEX,
} coloring;

typedef struct {
    coloring coloring;
    double scale, offset, relief, light, shade;
    bool has_periods; /* Periods colour the inside. */
} look_settings;

typedef struct {
    look_settings settings;
    rgb8 inside;
    palette palette;
    /* look_prepare() and look_normalise() fill these, apart from the ranges: */
    look_args args;
    look_tables tables;
    linear_color *colors; /* the palette's entries, and then the inside */
    normalisation normalisation;
} look;

/* The channels that a look with these settings reads. */
channel_set look_channels(const look_settings *s);

/* Fills the tables of a look from allocate(), once its settings are there. */
bool look_prepare(look *l, failure *why);
void look_destroy(look *l);
/* Whether its normalisation is of the smooth values. */
bool look_adapts_to_counts(const look *l);
bool look_needs_normalisation(const look *l);
void look_normalise(look *l, const normalisation *t);

/* Where a smooth value lies in the palette, before scale and offset. */
double look_place(const look *l, double value);

/* Whether a sample's colour depends on its neighbours. */
static inline bool look_has_slopes(const look *l) {
    return l->args.has_own_lighting || l->args.relief > 0;
}

/* Whether a point's colour depends on the size of the pixels, in a way that a zoom cannot undo. */
static inline bool look_depends_on_scale(const look *l) {
    return l->args.mapping == MAP_DISTANCE || l->args.relief > 0 || l->args.shade > 0;
}
