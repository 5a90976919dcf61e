/* A palette: colours at positions from 0 to 1, and our own way of writing one down. */
#pragma once

#include "base/buffer.h"
#include "color/color.h"

typedef struct {
    double position;
    rgb color;
} color_stop;

typedef struct {
    buffer stops;   /* of color_stop, in order; two at one position make a jump */
    bool is_cyclic; /* the last colour blends into the first */
    bool is_srgb;   /* blend the encoded values, as most other programs do, instead of in Oklab */
    bool is_eased;  /* blend along half a cosine */
    uint32_t steps; /* entries when used as a plain look-up table; 0 for the default */
} palette;

static inline size_t palette_size(const palette *p) {
    return p->stops.size / sizeof(color_stop);
}

static inline color_stop *palette_stops(const palette *p) {
    return (color_stop *)(void *)p->stops.data;
}

void palette_add(palette *p, double position, rgb color);
/* Gives the stops even positions. */
void palette_spread(palette *p);
rgb palette_color(const palette *p, double position);
void palette_free(palette *p);

/* Colours separated by commas or spaces, either all or none with a position as in `#f80@0.25`, and
 * the words `cyclic`, `srgb`, `eased` and `steps=N`. A semicolon starts a comment. */
bool parse_color_list(const char *text, palette *p, failure *why);
void write_color_list(const palette *p, buffer *out);

/* The text of a palette in palettes/, or NULL. */
const char *builtin_palette(const char *name);
