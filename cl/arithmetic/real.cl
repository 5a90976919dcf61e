/* `vreal`: floats or doubles, whichever fill a word. */

#include "runtime/lanes.cl"

#if WORD_BITS == 64
#define REAL double
#define FRACTION_BITS 52
#define EXPONENT_BIAS 1023
#else
#define REAL float
#define FRACTION_BITS 23
#define EXPONENT_BIAS 127
#endif

typedef REAL real;
typedef VECTOR(REAL) vreal;

typedef struct {
    vreal x, y;
} vcomplex;

INLINE vreal norm(vcomplex z) {
    return fma(z.x, z.x, z.y * z.y);
}

INLINE vcomplex multiply(vcomplex a, vcomplex b) {
    return (vcomplex){fma(a.x, b.x, -(a.y * b.y)), fma(a.x, b.y, a.y * b.x)};
}

/* a * b + c */
INLINE vcomplex multiply_add(vcomplex a, vcomplex b, vcomplex c) {
    return (vcomplex){fma(a.x, b.x, fma(-a.y, b.y, c.x)), fma(a.x, b.y, fma(a.y, b.x, c.y))};
}

INLINE vcomplex scale(vcomplex z, vreal factor) {
    return (vcomplex){z.x * factor, z.y * factor};
}

INLINE vcomplex choose_complex(vmask mask, vcomplex yes, vcomplex no) {
    return (vcomplex){mask ? yes.x : no.x, mask ? yes.y : no.y};
}

/* z as significand * 2^exponent, with the significand near 1, so that its square cannot overflow.
 */
typedef struct {
    vfloat x, y;
    vfloat exponent;
    vreal shrink; /* 2^-exponent */
} split_complex;

INLINE split_complex split(vcomplex z) {
    const vword size = max(AS(WORD, fabs(z.x)), AS(WORD, fabs(z.y)));
    const vword biased = min(size >> FRACTION_BITS, (vword)(2 * EXPONENT_BIAS - 1));
    const vreal shrink = AS(REAL, (2 * EXPONENT_BIAS - biased) << FRACTION_BITS);
    return (split_complex){CONVERT(float, z.x *shrink), CONVERT(float, z.y *shrink),
                           CONVERT(float, CONVERT(int, biased) - EXPONENT_BIAS), shrink};
}

/* log2 |z|. Where z has overflowed, it counts as the largest number. */
INLINE vfloat log2_modulus(vcomplex z) {
    const split_complex parts = split(z);
    const vfloat squared = fma(parts.x, parts.x, parts.y * parts.y);
    const vfloat value = fma(exact_log2(squared), (vfloat)0.5f, parts.exponent);
    return squared < 64.0f ? value : (vfloat)(EXPONENT_BIAS + 1);
}

/* A sample's place in the grid, counted from (middle_col, middle_row). */
INLINE vcomplex grid_place(vuint col, vuint row, real middle_col, real middle_row,
                           const launch_args *band) {
    vcomplex at = {CONVERT(REAL, AS(int, col)) - middle_col,
                   CONVERT(REAL, AS(int, row)) - middle_row};
#if JITTERS
    const vuint pixel_col = col / band->jitter, pixel_row = row / band->jitter;
    const vuint half_mixed = JITTER_MIX(JITTER_SEED(pixel_col, pixel_row));
    const vuint random = JITTER_MIX(half_mixed);
    const vuint across = JITTER(col - pixel_col * band->jitter, random, 0);
    const vuint down = JITTER(row - pixel_row * band->jitter, random, 1);
    at.x += CONVERT(REAL, AS(int, across) - JITTER_MIDDLE) * (real)JITTER_UNIT;
    at.y += CONVERT(REAL, AS(int, down) - JITTER_MIDDLE) * (real)JITTER_UNIT;
#endif
    return at;
}
