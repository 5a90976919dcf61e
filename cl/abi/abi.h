/* What the host and the kernels exchange. Both compile this file, so it uses only fixed-width
 * scalars, laid out with no padding, and each side checks the sizes. */
#ifndef ESCAPADE_ABI_H
#define ESCAPADE_ABI_H

#ifdef __OPENCL_C_VERSION__
typedef uint uint32_t;
typedef int int32_t;
typedef ulong uint64_t;
typedef long int64_t;
#else
#include <stdint.h>
#endif

#include "abi/channel_table.h"
#include "abi/jitter.h"

#define STATIC_CHECK(name, condition) typedef char(name)[(condition) ? 1 : -1]

/* What a strip is charged against a launch's budget. An unchecked step costs 1. */
#define TESTED_STEP_COST 2
#define ROUND_COST 8 /* the cost of starting a strip, or of the tests around a batch */

/* In the CPU shape, a budget is handed out in this many slices; see has_budget(). */
#define BUDGET_SLICES 32

/* A band is kept small enough for single precision to find a pixel's row exactly. */
#define MAX_BAND_PIXELS (1 << 21)

/* The GPU shape takes this many rows at once, column by column. A warp then holds a block of pixels
 * rather than a line, and those end more nearly together. */
#define INTERLEAVED_BITS 2
#define INTERLEAVED_ROWS (1u << INTERLEAVED_BITS)

/* The arguments of one launch over one band, which is as much of a region as fits the device. Each
 * strategy may add arguments of its own, which its header describes. */
typedef struct {
    uint32_t left, top, width; /* the band's rectangle, unless its pixels are listed */
    float row_reciprocal;      /* 1 / width */
    uint32_t is_listed;
    uint32_t resumes; /* the orbits come from another kernel's hand-over */
    uint32_t pixels;
    uint32_t interleaved; /* how many of them are numbered as INTERLEAVED_ROWS describes */
    uint32_t max_iter[2]; /* low word first */
    float log_bailout;
    float smooth_shift;    /* of the formula's first step */
    uint32_t batch;        /* iterations between escape tests */
    uint32_t first_pass;   /* tested iterations that a fresh pixel gets before any batch */
    uint32_t budget;       /* work after which a work-item stops, in unchecked steps of its strip */
    uint32_t slices_end;   /* counters.slices at which this launch's pool of budget is empty */
    uint32_t is_fresh;     /* there is no saved state to resume */
    uint32_t stride;       /* vectors from one row of the saved state to the next */
    uint32_t first_output; /* where in the planes the band's first pixel goes */
    uint32_t warp;         /* work-items that run in lockstep */
    uint32_t jitter;       /* samples across a pixel, if they are jittered */
    /* Unless it is 0, squares of 2^this pixels a side have been tried, and those whose results are
     * 0 are inside. */
    uint32_t proof_shift;
    uint32_t proof_width; /* squares in a row */
    float axes[4];        /* the steps across and down, scaled by any positive factor */
} launch_args;
STATIC_CHECK(launch_args_size, sizeof(launch_args) == 108);

/* Counters that the kernel updates and the host reads. They are zero at the start of a band, only
 * grow, and may wrap, so the host reads differences. */
typedef struct {
    uint32_t cursor;   /* for the strategy's use, such as the first pixel not yet taken */
    uint32_t finished; /* pixels whose results are stored */
    uint32_t busy;     /* work-items that used half of a launch's budget or more */
    uint32_t late;     /* work-items that had to wait for room on the device, and took no pixels */
    uint32_t slices;   /* slices of budget drawn from the pool */
    uint32_t launches; /* launches that have really run */
    /* From an instrumented build, low word first: the steps that lanes took, and how many of the
     * tested ones were on a running orbit. */
    uint32_t issued[2], useful[2];
    /* The most steps that one work-item took in a launch. The host clears this one each time. */
    uint32_t longest, padding;
} band_counters;
STATIC_CHECK(band_counters_size, sizeof(band_counters) == 48);

/* An instrumented build has one of these for each pixel of the band, after the counters. A lane's
 * steps go to the pixel that it holds, or held last. */
typedef struct {
    uint32_t issued, useful;
} lane_steps;

/* What a formula's fold does to the parts of a value. Absolute values come first. */
enum { FOLD_ABS_X = 1, FOLD_ABS_Y = 2, FOLD_NEGATE_X = 4, FOLD_NEGATE_Y = 8 };

/* A formula's first constants are in its view, as x and y with their low parts, so that another
 * value needs no new build. Any others are in its source. They are one flat array, as rusticl
 * takes a kernel argument that holds a nested one for smaller than it is. */
enum { VIEW_CONSTANTS = 2 };

/* The pixel (col, row) is centre + (col - middle_col) * across + (row - middle_row) * down. Each
 * array is a high and a low part. All arithmetics use the centre's low part, so that its rounding
 * does not shift the whole picture. Pairs of floats use the other low parts too. */
#define FLOAT_VIEW(real)                                                                         \
    struct {                                                                                     \
        real centre_x[2], centre_y[2], across_x[2], across_y[2], down_x[2], down_y[2];           \
        real julia_x[2], julia_y[2], constants[4 * VIEW_CONSTANTS];                              \
        real middle_col, middle_row;                                                             \
        real bailout_squared;                                                                    \
        real pixel_size;                                                                         \
        /* For an enclosure: what any step may add to its error, a bound on the step's scale, */ \
        /* and one on how many roundings of products add up in it. */                            \
        real rounding, scale, products, padding;                                                 \
        uint32_t is_julia, skips_bulbs;                                                          \
    }
typedef FLOAT_VIEW(float) f32_view;
STATIC_CHECK(f32_view_size, sizeof(f32_view) == 136);
#if !defined(__OPENCL_C_VERSION__) || NEEDS_FP64
typedef FLOAT_VIEW(double) f64_view;
STATIC_CHECK(f64_view_size, sizeof(f64_view) == 264);
#endif

/* A fixed-point number with 32 more bits, so that steps across the image add no error. */
typedef struct {
    uint64_t whole; /* two's complement */
    uint64_t fraction;
} fixed_extended;

typedef struct {
    fixed_extended origin_x, origin_y; /* pixel (0, 0), plus the half unit that rounds to nearest */
    fixed_extended across_x, across_y, down_x, down_y;
    int64_t julia_x, julia_y;
    uint64_t bailout_squared;
    uint64_t guard; /* a coordinate this large has escaped, and its square may not fit a word */
    uint32_t is_julia, skips_bulbs;
    uint32_t frac_bits;
    float unit; /* 2^-frac_bits */
} fixed_view;
STATIC_CHECK(fixed_view_size, sizeof(fixed_view) == 144);

/* The layout of the deep arithmetics' table, which docs/deep-zoom.md explains. It starts with
 * 32-bit slots, each of which holds the number of a BLA step. The BLA steps follow, and are
 * numbered as if they filled the table from its start, so none is number 0. The BLA_ constants are
 * the offsets, in words, of a step's fields.
 *
 * Z is the reference orbit, d is a pixel's difference from it, and w = f(Z + d) - f(Z). */
enum {
    BLA_TERMS = 0, /* three complex coefficients: of v, v u and v u^2 */
    BLA_DC = 6,    /* complex; v is w + this * the pixel's offset */
    BLA_Z = 8,     /* complex; the reference where the BLA step lands */
    BLA_UNIT = 10, /* u is v / 2^this */
    BLA_GAIN = 11, /* the exponent of the coefficients */
    BLA_DC_EXPONENT = 12,
    BLA_Z_EXPONENT = 13,
    BLA_LENGTH = 14, /* in iterations */
    /* The first slot of the step's landing, plus k (see POINT_SLOTS); 0 at an orbit's end. */
    BLA_SLOTS = 15,
    QUADRATIC_BLA_WORDS = 16, /* Pairs of floats have as many words again, for the low parts. */

    /* Where the drift is carried, w is first multiplied by 1 + BLA_W_DRIFT * offset, and
     * BLA_DC_DRIFT * offset is added to BLA_DC. Both are complex. */
    BLA_W_DRIFT = 16,
    BLA_DC_DRIFT = 18,
    DRIFTING_BLA_WORDS = 32,

    /* For other formulas, t = A w + B * the pixel's offset, with real 2 x 2 matrices, and the
     * coefficients are those of t u and t u^2, where u is t / 2^BLA_UNIT. The matrices' top rows
     * take the places of the first coefficient and of BLA_DC, and the other fields follow
     * BLA_SLOTS. */
    BLA_A_TOP = BLA_TERMS,
    BLA_B_TOP = BLA_DC,
    BLA_A_BOTTOM = 16,
    BLA_B_BOTTOM = 18,
    BLA_PHASE = 20,       /* the phase of the iteration after the step */
    BLA_LOWEST_SLOT = 21, /* the exponent of w that the first of BLA_SLOTS is for */
    /* For each absolute value in that iteration, the reference's argument: a real and its
     * exponent. */
    BLA_FOLDS = 22,

    /* If an orbit comes near the bailout circle, the BLA steps are followed by a margin for each:
     * |Z|^2 - bailout^2 where it lands, as a real and its exponent. */
    MARGIN_EXPONENT = 1,
    MARGIN_WORDS = 2,

    /* A landing has POINT_SLOTS slots, one for each exponent of w, starting POINT_SLOTS_BELOW below
     * the exponent of Z^2. A pixel rebases there if |z| < 2^(k + 1) |d|, where k is the BLA_SLOTS
     * field modulo POINT_SLOTS. */
    POINT_SLOTS_BELOW = 28,
    POINT_SLOTS = 32,
    /* The most landings of one orbit. The slot numbers of two such orbits fit 31 bits. */
    MAX_LANDINGS = 1 << 24,
    /* A cap on the exponent of u, which only keeps u finite where its coefficients are 0. */
    MAX_UNIT_SHIFT = 4,
    /* An exponent. No difference is large enough to cross a fold from this far away. */
    FAR_FROM_FOLD = 100,
    /* The lowest scale exponent, which can be multiplied by a degree without overflow. */
    LEAST_SCALE = -(1 << 24),
    /* The exponent given to zero. Sums of a few exponents still fit 32 bits. */
    ZERO_EXPONENT = -(1 << 28),
};

/* A derivative that overflowed while whole periods were run is replaced by this value. */
#define LARGEST_DERIVATIVE 0x1p100f

#define NEGLIGIBLE_EXPONENT(word_bits) ((word_bits) == 64 ? -100 : -50)

/* Within this share of bailout^2, rounding may put a plain |z|^2 on the wrong side. */
#define ESCAPE_TOLERANCE(word_bits) ((word_bits) == 64 ? 0x1p-48f : 0x1p-20f)

/* A run of `count` slots, for the exponents from `lowest` up. An exponent beyond either end takes
 * the slot at that end. */
typedef struct {
    uint32_t first, count;
    int32_t lowest;
} slot_range;

typedef struct {
    /* The slots to use after a rebase. The ranges for later phases follow this one. */
    slot_range critical;
    slot_range start;
} deep_tables;

/* Pixels' offsets are in units of 2^offset_exponent. The steps across and down have a high and a
 * low part.
 *
 * If `period` is not 0, a plain kernel has first run whole periods of a nearby minibrot as
 * u^2 + c', and z is u * to_z. The derivative must be multiplied by `turn` as well. The iteration
 * limit is `last_part` more than a whole number of periods. */
#define DEEP_VIEW(real)                                                                  \
    struct {                                                                             \
        real across_x[2], across_y[2], down_x[2], down_y[2], middle_col, middle_row;     \
        real bailout_squared, handover_squared, pixel_size;                              \
        real c_x[2], c_y[2]; /* of the reference, for the statistics */                  \
        real to_z_x[2], to_z_y[2], turn_x, turn_y, constants[4 * VIEW_CONSTANTS];        \
        int32_t to_z_exponent;                                                           \
        uint32_t period, last_part, padding;                                             \
        deep_tables tables;                                                              \
        int32_t offset_exponent;                                                         \
        uint32_t first_step, is_julia;                                                   \
        uint32_t margins; /* where the margins start, counted in BLA steps; 0 if none */ \
    }
typedef DEEP_VIEW(float) deep32_view;
STATIC_CHECK(deep32_view_size, sizeof(deep32_view) == 180);
#if !defined(__OPENCL_C_VERSION__) || NEEDS_FP64
typedef DEEP_VIEW(double) deep64_view;
STATIC_CHECK(deep64_view_size, sizeof(deep64_view) == 304);
#endif

/* A complex number as a plain arithmetic holds it. Each part is the bits of a real, with those of
 * any low part in its upper half. */
typedef struct {
    uint64_t x, y;
} packed_point;

/* An orbit that is given by its own numbers, and not by a pixel of a grid. */
typedef struct {
    packed_point c, z;
} orbit_start;

/* One kernel hands orbits over to the next as planes of 64 bits a pixel, with any low part in the
 * upper half. All zeros is a pixel that never escapes. */
enum { HANDOVER_REMAINING = 0, HANDOVER_Z = 1, HANDOVER_DERIVATIVE = 3 };
#define HANDOVER_STATISTICS(derivatives) (HANDOVER_DERIVATIVE + 2 * (derivatives))
#define HANDOVER_PLANES(derivatives, statistics) (HANDOVER_STATISTICS(derivatives) + (statistics))

#endif
