/* A look: how planes become colours. cl/color/coloring.h defines what each of its numbers does. */
#pragma once

#include "color/color_lock.h"
#include "color/paint_definition.h"
#include "color/palette.h"

/* The smooth colourings stop short of a cycle's end, which has the colour of its start. */
#define FITTED_SHARE_OF_CYCLE 0.9

/* As in the option. */
typedef enum {
    COLORING_LIT,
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

/* Angles are in degrees. */
typedef struct {
    double angle, height, ambient, gloss;
} light_source;

typedef struct {
    coloring coloring;
    double scale, offset, relief, light, shade;
    bool is_soft; /* The light is, and the next two apply. */
    double slopes;
    light_source source;
    double slope_heights; /* Slopes are taken over this many of the image's heights. */
    coloring mix;         /* It applies if `mix_amount` is above 0. */
    double mix_amount;
    bool mix_blends;
    bool has_periods; /* Periods colour the inside. */
    bool has_words;   /* Pixels have 16 bits a part. */
} look_settings;

typedef struct {
    look_settings settings;
    rgb8 inside;
    palette palette;
    color_lock lock;
    /* look_prepare() and look_normalise() fill these, apart from the ranges: */
    look_args args;
    look_tables tables;
    linear_color *colors;    /* the palette's entries, and then the inside */
    uint16_t *encoded_words; /* sRGB by linear light, or NULL if pixels have bytes */
    normalisation normalisation;
} look;

/* The channels that a look with these settings reads. */
channel_set look_channels(const look_settings *s);
/* Whether it also reads the channel far_offset, where there is one. */
bool look_takes_far_offsets(const look_settings *s);

/* Fills the tables of a look from allocate(), once its settings are there. */
bool look_prepare(look *l, failure *why);
/* Makes a prepared look paint pixels of 16 bits a part. */
bool look_take_words(look *l, failure *why);
void look_destroy(look *l);
/* Whether its normalisation is of the smooth values. */
bool look_adapts_to_counts(const look *l);
/* Whether it depends on something about the image that its lock does not hold. */
bool look_needs_normalisation(const look *l);
/* The planes to measure for it, which are those that it reads. */
planes look_planes(const look *l, planes all);
/* What its lock holds overrides `measured`. */
void look_normalise(look *l, const normalisation *measured);
/* Its lock, with all else that it has been fitted to. */
color_lock look_full_lock(const look *l);

/* Where a smooth value lies in the palette, before scale and offset. */
double look_place(const look *l, double value);

/* Whether a sample's colour depends on its neighbours. */
static inline bool look_has_slopes(const look *l) {
    return has_slopes(&l->args);
}

/* In bytes. */
static inline size_t look_pixel_size(const look *l) {
    return l->settings.has_words ? 2 * sizeof(rgb8) : sizeof(rgb8);
}

/* Of `colors`, shadows included. */
static inline size_t look_color_count(const look *l) {
    return ((size_t)l->args.inside_entry + 1) * (l->args.light_kind == LIGHT_SOFT ? 2 : 1);
}

/* Whether a point's colour depends on the size of the pixels, in a way that a zoom cannot undo. */
static inline bool look_depends_on_scale(const look *l) {
    return l->args.mapping == MAP_DISTANCE || l->args.relief > 0 || l->args.shade > 0 ||
           l->args.mix.channel == CHANNEL_distance;
}
