/* From field to colour. */
#pragma once

#include "image/normalisation.h"
#include "image/palette.h"

typedef enum {
    COLORING_SMOOTH,
    COLORING_COUNT,
    COLORING_LOG,
    COLORING_HISTOGRAM,
    COLORING_DISTANCE,
    COLORING_LINEAR,
} coloring;

/* About one step of an 8-bit channel an entry. A finer table looks no smoother, and compresses
 * worse. */
enum { LOOK_TABLE_SIZE = 1024, MAX_RANGES = 1024 };

typedef struct {
    coloring coloring;
    double scale, offset, relief;
    rgb8 inside;
    palette palette;
    uint8_t table[LOOK_TABLE_SIZE + 2][4]; /* the palette from 0 to 1, then `inside`; padded */
    rgb8 *steps;                           /* the palette as a plain look-up table */
    uint32_t step_count;
    uint32_t ranges[MAX_RANGES]; /* the last count of each of the first entries */
    uint32_t range_count;
    gamma_tables gamma;

    /* From look_normalise(): */
    normalisation normalisation;
    double low, per_spread, per_log;
} look;

/* Reads the Look options. --palette is a built-in name or a list of colours by now. */
look *look_create(const esc_options *options, failure *why);
void look_destroy(look *l);
bool look_needs_normalisation(const look *l);
void look_normalise(look *l, const normalisation *t);

/* Rows of a field in memory. Relief looks at the rows beside those that it paints, so they should
 * be there too, unless they lie outside the image. */
typedef struct {
    field field;
    uint32_t width, rows;
    uint32_t image_height;
    uint32_t fineness; /* samples across a pixel */
} field_rows;

void paint_row(const look *l, const field_rows *from, uint32_t row, rgb8 *out);
/* All of them, on every processor. */
void paint_rows(const look *l, const field_rows *from, rgb8 *out);
