/* What the host and the kernels exchange for a general formula at depth. docs/deep-zoom.md has the
 * method.
 *
 * The variables that decide an orbit's count are its *state*. Those of them that vary smoothly with
 * the pixel are its *coordinates*, and come first. Any other variable is a *follower*. */
#ifndef ESCAPADE_PERTURBED_ABI_H
#define ESCAPADE_PERTURBED_ABI_H

#include "abi/abi.h"
#include "abi/general_abi.h"

/* Each of these vectors has a part for each coordinate. All but the first are tangents. */
enum {
    DIFFERENCE, /* from the reference orbit */
    ROUNDING,   /* the error that the difference has gathered */
    SPREAD,     /* how far away a neighbouring pixel is, which is across and SPREAD_SLOPE down */
    DOWNWARDS,  /* the same for the pixel below; it is carried only for distances */
    MOST_VECTORS
};
/* The edges in a view are often level or upright, so the neighbour lies neither way. */
#define SPREAD_SLOPE 0.625f

/* A pixel is in doubt once its error passes both of these shares: one of its spread, and one of
 * its coordinates themselves. Until the second, the error is too small to change its course. */
#define SHARE_OF_SPREAD 0x1p-10f
#define SHARE_OF_SIZE 0x1p-14f
/* Each rounding is counted as 2^this of its result, which is four times the most that it can be. */
#define ROUNDING_EXPONENT (-51)
/* An error that is within 2^this of the rounding of its numbers has not yet grown, and neighbours
 * that are so close cannot be told apart. */
#define NEAR_ROUNDING 12
/* Near 2^this, doubles lose digits to underflow. */
#define UNDERFLOW_EXPONENT (-1000)
/* The share of the last step, which is otherwise from 0 to 1, for a pixel that is in doubt. */
#define DOUBTFUL_SHARE 3

/* A step takes the difference s u to J s u + K c + s r N, where c is the pixel's offset from the
 * reference, J and K are the reference's Jacobians, and s and r are powers of two. The formula's
 * find_remainders() gives N. These are its inputs, where r is the *unit* of the remainders. */
enum {
    IN_IS_START = INPUT_COUNT,
    IN_SCALE,
    IN_SCALE_EXPONENT,
    IN_UNIT,
    IN_PER_UNIT,
    IN_SCALE_PER_UNIT,
    IN_ROUNDING,        /* one relative rounding, from the units of u to those of the error */
    IN_FOLLOWER_SCALES, /* each vector's scale, as followers have none */
    IN_FIRST_VECTOR = IN_FOLLOWER_SCALES + MOST_VECTORS
    /* Each vector's coordinates, and then its offset's two parts, all in its own scale. The
     * followers come next, and last the reference's record, from its state on. */
};
enum {
    OUT_LEAVES, /* not 0 if the pixel takes another branch than the reference does */
    OUT_NEXT_X,
    OUT_NEXT_Y,
    OUT_FIRST_VECTOR /* each vector's remainders, and then the followers */
};

/* A reference has a record for each position. Position 0 is the start, and n + 1 is at z_n. */
enum {
    RECORD_LINK, /* the earlier position whose state is nearest; 0 if there is none */
    RECORD_GAP_EXPONENT,
    RECORD_GAP /* the coordinates less those of the link; then the state, and the step's values */
};

/* A linear step, of one position or of an aligned run of a power of two. Runs are aligned from
 * FIRST_ALIGNED, which is where a pixel arrives from z_0. The step over `span` positions from p is
 * number 2 p + span - 1. If the reference loops, a run that would end past its last position ends
 * there. */
enum {
    /* A difference of 2^e leaves a relative error of 2^(e - this), and so does such an offset. */
    LINEAR_REACH,
    LINEAR_OFFSET_REACH,
    LINEAR_EXPONENT,        /* of J */
    LINEAR_OFFSET_EXPONENT, /* of K */
    LINEAR_ROWS,            /* for each coordinate, its row of J and then that of K */
    FIRST_ALIGNED = 2
};
#define LINEAR_SIZE(coordinates) (LINEAR_ROWS + (coordinates) * ((coordinates) + 2))

/* A load may read this many numbers past those that it wants. */
enum { TABLE_PADDING = 16 };

/* The exponent of a vector or a matrix of zeros. */
#define NO_EXPONENT (-0x1p30f)

/* The kernel of general.cl finishes each orbit, and gets these numbers as inputs after its usual
 * ones: whether the pixel is in doubt, its state, its tangents, and its followers. */
#define HANDED_NUMBERS(coordinates, state, vectors, followers) \
    (1 + (state) + ((vectors)-1) * (coordinates) + (followers))
/* Their first plane, which follows HANDOVER_REMAINING. The statistics follow them. */
enum { HANDOVER_NUMBERS = 1 };

#if !defined(__OPENCL_C_VERSION__) || NEEDS_FP64
/* One attempt at a pixel: a reference, and how carefully to follow it. */
typedef struct {
    /* The pixel's offset is 2^offset_exponent (u * across + v * down), where u and v count from the
     * reference's own place. */
    double middle_col, middle_row, across_x, across_y, down_x, down_y, offset_exponent;
    double c_x, c_y;  /* for the statistics */
    double tolerance; /* the exponent of the relative error that a linear step may make */
    double handover;  /* the exponent of a difference and a spread that plain steps can resolve */
    double scale;     /* the exponent of the orbit's own size */
    double noise;     /* and that of the reference's own rounding */
    uint32_t constants, records, steps; /* places in the table */
    uint32_t last;                      /* the reference's last position */
    uint32_t loops;                     /* 1 if a pixel goes on from there by its link */
    uint32_t skip_end;                  /* No linear step goes past this position. */
    uint32_t longest_span;
    /* One linear step from the start, as far as the whole view can go: its place, and its span. */
    uint32_t opening, opening_span, padding;
} attempt_view;
STATIC_CHECK(attempt_view_size, sizeof(attempt_view) == 144);
#endif

#endif
