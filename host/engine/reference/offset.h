/* The definition of the offset, which added to a count gives the smooth value. Like the kernels'
 * version, it is made of exact operations on floats, so that the scalar reference and every device
 * give the same picture. */
#pragma once

#include "engine/reference/params.h"

#include <math.h>

/* log2 of a positive normal number, to five digits. */
static inline float exact_log2(float x) {
    uint32_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    const int32_t exponent = (int32_t)(bits - 0x3f3504f3) >> 23; /* leaves a significand near 1 */
    bits -= (uint32_t)exponent << 23;
    memcpy(&x, &bits, sizeof x);
    const float f = x - 1, ff = f * f;
    const float high = fmaf(f, -0.206858128F, 0.318407118F);
    const float middle = fmaf(f, -0.366413265F, 0.479793876F);
    const float low = fmaf(f, -0.721208453F, 1.44270182F);
    return fmaf(fmaf(fmaf(high, ff, middle), ff, low), f, (float)exponent);
}

/* ln |z|, where z is 2^exponent (x + iy). */
static inline float log_modulus_of(float x, float y, int exponent) {
    return fmaf(exact_log2(fmaf(x, x, y * y)), 0.5F, (float)exponent) * (float)M_LN2;
}

static inline float smooth_term(float log_modulus, const formula_step *step) {
    return exact_log2(log_modulus + (float)smooth_shift(step)) * (float)smooth_factor(step);
}

/* The smooth term of a point that lies exactly on the bailout circle. */
static inline float smooth_level(double log_bailout, const formula_step *step) {
    return smooth_term(fmaxf((float)log_bailout, 0.01F - (float)smooth_shift(step)), step);
}

/* This is 1 for an orbit that only just passed the bailout, and falls to 0 for one that only just
 * failed to pass it a step earlier. */
static inline float escape_fraction(float offset, float level) {
    return fminf(fmaxf(offset - level, 0), 1);
}

/* The smooth value has no meaning inside the unit circle, which a bailout under 1 allows: the
 * offset is then 0. In a hybrid, each step's term is measured from its value at the bailout. */
static inline float offset_of(const formula *f, double log_bailout, uint64_t count,
                              float log_modulus) {
    const formula_step *first = f->steps, *last = &first[(count - 1) % f->step_count];
    const float shift = (float)smooth_shift(last);
    if (!(log_modulus + shift > 0))
        return 0;
    if (last->degree == first->degree && shift == (float)smooth_shift(first))
        return fmaf(exact_log2(log_modulus + shift), (float)smooth_factor(first), 1);
    const float gap = smooth_level(log_bailout, first) - smooth_level(log_bailout, last);
    return smooth_term(log_modulus, last) + gap + 1;
}
