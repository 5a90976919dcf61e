/* Colours, and the spaces that they are mixed in. */
#pragma once

#include "base/failure.h"
#include "color/paint_abi.h"

typedef struct {
    uint8_t r, g, b;
} rgb8;

/* sRGB, each part from 0 to 1. */
typedef struct {
    double r, g, b;
} rgb;

rgb8 to_rgb8(rgb color);
rgb from_rgb8(rgb8 color);

/* `share` is the weight of `b`. */
rgb mix_srgb(rgb a, rgb b, double share);
rgb mix_oklab(rgb a, rgb b, double share);

rgb in_linear_light(rgb color);
/* The two ends of what soft light makes of a colour. Both take and give linear light. */
rgb in_full_light(rgb linear);
rgb in_shadow(rgb linear, double ambient);

typedef struct {
    double hue; /* in degrees */
    double saturation, value;
} hsv;

hsv to_hsv(rgb color);
/* The hue runs as written, so it may go the long way round. */
rgb mix_hsv(hsv a, hsv b, double share);

/* #rgb, #rrggbb (the # may be left out), or an X11 name. */
bool parse_color(const char *text, rgb *color);

void fill_gamma_tables(gamma_tables *tables);
/* The 16-bit sRGB value of each linear one. */
void fill_encoded_words(uint16_t words[LINEAR_ONE + 1]);
