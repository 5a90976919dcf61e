/* From planes to colour. */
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
    uint32_t ranges[MAX_RANGES]; /* the last count of each of the first entries */
    uint32_t range_count;

    /* From look_prepare(): */
    uint8_t table[LOOK_TABLE_SIZE + 2][4]; /* the palette from 0 to 1, then `inside`; padded */
    rgb8 *steps;                           /* the palette as a plain look-up table */
    uint32_t step_count;
    gamma_tables gamma;

    /* From look_normalise(): */
    normalisation normalisation;
    double low, per_spread, per_log;
} look;

/* The channels that it reads. */
channel_set coloring_channels(coloring how);

/* Fills the tables of a look from allocate(), once its settings are there. */
bool look_prepare(look *l, failure *why);
void look_destroy(look *l);
bool look_needs_normalisation(const look *l);
void look_normalise(look *l, const normalisation *t);

/* Rows of planes. Relief looks at the rows beside those that it paints, so they should
 * be there too, unless they lie outside the image. */
typedef struct {
    planes planes;
    uint32_t width, rows;
    uint32_t image_height;
    uint32_t fineness; /* samples across a pixel */
} plane_rows;

void paint_row(const look *l, const plane_rows *from, uint32_t row, rgb8 *out);
/* All of them, on every processor. */
void paint_rows(const look *l, const plane_rows *from, rgb8 *out);
