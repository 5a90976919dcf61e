/* A formula: either a folded power, or a general formula, which general/general_formula.h
 * describes.
 *
 * A folded power is a list of operations, from which every kind of its steps is made: plain,
 * perturbed and in MPFR, on the host and in kernels. It has one step, or several that take turns.
 * Each operation multiplies or folds, and a fold negates or takes the absolute value of the real or
 * imaginary part. So a step takes 0 to c, and before c is added it takes |z| to
 * scale * |z|^degree. */
#pragma once

#include "abi/abi.h"
#include "fractal/general/general_formula.h"
#include "fractal/grid.h"

#include <math.h>

enum {
    MAX_FORMULA_LENGTH = 1000, /* without its spaces */
    MAX_NESTING = 24,
    MAX_DEGREE = 32,
    MAX_STEPS = 32,
    MAX_OPERATIONS = 96,
    MAX_CONSTANTS = 16,
    MAX_FOLDS = 12, /* parts of values that one step takes the absolute value of */
};

/* The modulus of a constant, and the scale of a step, must lie between this and its inverse. */
#define MAX_FORMULA_SCALE 1e6

typedef enum { OP_CONSTANT, OP_FOLD, OP_POWER, OP_PRODUCT } operation_kind;

/* Value 0 is z, and the operation with index i gives value i + 1. */
typedef struct {
    uint8_t kind;
    uint8_t a;      /* a value, or a constant's index */
    uint8_t b;      /* FOLD_ flags, an exponent, or a second value */
    uint8_t degree; /* of the result, in z */
    /* The index of this operation's first absolute value among those of its step. Absolute values
     * of constants are not counted. */
    uint8_t fold;
} operation;

/* A step runs the operations from `first` up to `end`. Its result is that of its last operation,
 * plus c. Equal steps share their operations. */
typedef struct {
    uint8_t first, end;
    uint8_t degree, folds;
    double scale;
} formula_step;

typedef struct {
    point rounded, rest; /* the value rounded to doubles, and the remainder */
    struct {
        uint16_t at; /* where its digits start in the formula's text; or ONE_DIGIT or NO_DIGITS */
        bool is_negative;
    } parts[2];
} formula_constant;
enum { ONE_DIGIT = UINT16_MAX - 1, NO_DIGITS };

typedef struct {
    /* NULL for a folded power. Otherwise there are no operations, and one step stands in, with the
     * degree and scale of z^2 + c, for estimates that need those. */
    const general_formula *general;
    uint32_t exact_digits; /* of a constant that has no end, such as 1/3; or 0 if there is none */
    uint32_t step_count, operation_count, constant_count;
    /* Iteration n, counted from 0, takes steps[n % step_count]. That index is its phase. */
    formula_step steps[MAX_STEPS];
    operation operations[MAX_OPERATIONS];
    formula_constant constants[MAX_CONSTANTS];
    char text[MAX_FORMULA_LENGTH + 1]; /* in lower case, without spaces */
} formula;

/* Whether `text` is a folded power, spelled as a product and then "+c". */
bool parse_folded_power(const char *text, formula *f);
/* The name of the formula, if some named formula with its degree as the power is the same; or
 * NULL. */
const char *formula_name(const formula *f);

bool formula_is_quadratic(const formula *f);
/* Whether it is complex-differentiable, so that one derivative gives its distances. */
bool formula_is_analytic(const formula *f);
/* Whether conjugate points have conjugate orbits, to the last bit. */
bool formula_is_mirrored(const formula *f);
bool are_same_formula(const formula *a, const formula *b);
uint32_t formula_degree(const formula *f); /* the highest of its steps' */
uint32_t formula_folds(const formula *f);  /* the most of any of its steps */
/* The rough cost of a step on the host, with a step of z^2 + c as 1. */
double formula_cost(const formula *f);
/* About the largest |z| of an orbit that stays bounded, which is 1 for z^2 + c. An orbit that
 * passes twice this never returns. `julia_size` is a Julia set's |c|, or else 0. */
double formula_scale(const formula *f, double julia_size);
/* Reads one part of a constant, to the precision that `value` has. `part` is 0 for the real part
 * and 1 for the imaginary. */
void read_constant(mpfr_t value, const formula *f, uint32_t index, uint32_t part);

/* The smooth value is n + 1 + factor * log2(ln|z| + shift), plus whatever makes it continuous from
 * one phase to the next. */
static inline double smooth_shift(const formula_step *s) {
    return s->scale == 1 ? 0 : log(s->scale) / (s->degree - 1);
}

static inline double smooth_factor(const formula_step *s) {
    return -1 / log2(s->degree);
}
