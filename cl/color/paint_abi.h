/* A look, and the samples to paint with it, as the host and the painting kernel exchange them. */
#ifndef ESCAPADE_PAINT_ABI_H
#define ESCAPADE_PAINT_ABI_H

#include "abi/abi.h"

#ifdef __OPENCL_C_VERSION__
typedef ushort uint16_t;
typedef uchar uint8_t;
#else
#include <stdbool.h>
#endif

enum { MAX_RANGES = 1024, MAX_KNOTS = 1024 };

/* Tables between 8-bit sRGB and linear light. */
enum { LINEAR_ONE = 65535, LINEAR_STEP_BITS = 3 };
typedef struct {
    uint16_t linear[256];
    uint8_t encoded[(LINEAR_ONE >> LINEAR_STEP_BITS) + 1];
} gamma_tables;

/* An entry of the palette, in linear light. */
typedef struct {
    uint32_t red_green; /* the first in the lower half */
    uint32_t blue;
} linear_color;

/* The smooth value whole + rest has this place in the palette, and those above it follow a line. */
typedef struct {
    uint64_t whole;
    float rest, place, slope, padding;
} knot;

typedef struct {
    knot knots[MAX_KNOTS];       /* rising */
    uint32_t ranges[MAX_RANGES]; /* the last count of each of the first entries */
    gamma_tables gamma;
} look_tables;
STATIC_CHECK(look_tables_size, sizeof(look_tables) == 37376);

/* How a sample finds its place in the palette. */
enum { MAP_SMOOTH, MAP_LOG, MAP_LINEAR, MAP_COUNT, MAP_DISTANCE, MAP_CHANNEL, MAP_INDEX };

/* Which light there is. The hard ones are those of release 0.2, which stored looks still use. */
enum {
    LIGHT_HARD, /* whatever `relief` and `light` give, which may be none */
    LIGHT_AUTO,
    LIGHT_SOFT,
};

/* A direction, with y down the image and z towards the eye. */
typedef struct {
    float x, y, z;
} direction3;

/* A second colouring, which gives each sample a share from 0 to 1. */
typedef struct {
    uint32_t channel; /* CHANNEL_COUNT for none */
    uint32_t blends;  /* Its own colour is blended in. Otherwise it darkens the first one's. */
    float gain, shift, amount;
} mix_args;

typedef struct {
    uint64_t low_whole; /* with `low_rest`, the smooth value at the palette's start */
    /* A count moves on by this share of a cycle, out of 2^64, so whole cycles drop out exactly. */
    uint64_t phase_step, phase_start;
    float low_rest, per_spread, per_log, per_phase;
    float gain, shift;   /* from a channel's value to a place */
    float scale, offset; /* from a place to an entry */
    float relief, light, shade;
    float slopes, gloss;
    direction3 to_light, halfway; /* The second is between the light and the eye. */
    mix_args mix;
    uint32_t mapping, light_kind;
    uint32_t entries;      /* from the palette's start to its end */
    uint32_t period;       /* of the entries */
    uint32_t inside_entry; /* It follows the palette's, and then come all their shadows. */
    uint32_t range_count, knot_count;
    uint32_t has_only_knots; /* or else they serve only below the low value */
    uint32_t has_periods;
    uint32_t takes_far_offsets; /* if the planes have them */
    uint32_t value_channel;     /* that the mapping reads; CHANNEL_COUNT for none */
    uint32_t padding;
} look_args;
STATIC_CHECK(look_args_size, sizeof(look_args) == 168);

/* Pixels to paint, each of n x n samples, from planes that may hold a margin around them. */
typedef struct {
    uint32_t width, height; /* of the planes */
    uint32_t left, top;     /* the first sample */
    uint32_t columns, rows; /* of pixels */
    uint32_t n;
    uint32_t per_sample;     /* 2^31 / n^2, rounded up */
    uint32_t stays_in_pixel; /* Slopes come from a pixel's own samples. */
    uint32_t is_jittered;
    uint32_t is_only_sample; /* A pixel has one, and will get no more. */
    /* For slope_unit(), in the planes' own columns and rows: */
    float middle_col, middle_row, unit_a_col, unit_a_row, least_unit;
} paint_area;
STATIC_CHECK(paint_area_size, sizeof(paint_area) == 64);

/* The kernel's pixel is red, green and blue from the lowest byte, and then this. */
#define HAS_ESCAPED 0x1000000u

#endif
