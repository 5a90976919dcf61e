/* What a general formula's instructions are given, and what they give back. */
#ifndef ESCAPADE_GENERAL_ABI_H
#define ESCAPADE_GENERAL_ABI_H

typedef enum {
    /* At an orbit's start: */
    IN_PIXEL_X,
    IN_PIXEL_Y,
    IN_JULIA_X,
    IN_JULIA_Y,
    IN_IS_JULIA,
    IN_COLUMN,
    IN_ROW,
    IN_WIDTH,
    IN_HEIGHT,
    IN_LIMIT,
    IN_ACROSS_X,
    IN_ACROSS_Y,
    IN_DOWN_X,
    IN_DOWN_Y,
    /* At its end: */
    IN_FINAL_COUNT,
    IN_FINAL_LIMIT,
    INPUT_COUNT
} input_id;

typedef enum {
    OUT_X,
    OUT_Y,
    OUT_SHARE, /* of the last step, at which the orbit crossed the edge of its test */
    OUT_ROOT,
    OUT_DISTANCE,
    OUT_RIGHTWARDS,
    OUT_UPWARDS,
    OUT_INDEX,
    OUTPUT_COUNT
} output_id;

/* The first variable is 1 until the orbit ends, and then 0. */
enum { RUNNING_VARIABLE = 0 };
/* A hash is of two whole numbers of this many bits, and is another. */
enum { HASH_BITS = 22 };

#endif
