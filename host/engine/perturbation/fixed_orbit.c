#include "engine/perturbation/fixed_orbit.h"

_Static_assert(GMP_NUMB_BITS == 64, "limbs are taken to be 64 bits");

enum { FRACTION_BITS = MOST_FIXED_LIMBS * GMP_NUMB_BITS - FIXED_INTEGER_BITS };

static void from_mpfr(fixed_real *to, const mpfr_t value) {
    MPFR_DECL_INIT(scaled, (mpfr_prec_t)MOST_FIXED_LIMBS * GMP_NUMB_BITS);
    mpz_t whole;
    mpz_init(whole);
    mpfr_mul_2ui(scaled, value, FRACTION_BITS, MPFR_RNDN);
    mpfr_get_z(whole, scaled, MPFR_RNDN);
    for (mp_size_t i = 0; i < MOST_FIXED_LIMBS; i++)
        to->limbs[i] = mpz_getlimbn(whole, i);
    to->is_negative = mpz_sgn(whole) < 0;
    mpz_clear(whole);
}

static void to_mpfr(mpfr_t to, const fixed_real *value) {
    mpz_t whole;
    mpz_roinit_n(whole, value->limbs, value->is_negative ? -MOST_FIXED_LIMBS : MOST_FIXED_LIMBS);
    mpfr_set_z_2exp(to, whole, -FRACTION_BITS, MPFR_RNDN);
}

void fixed_orbit_from(fixed_orbit *o, const precise_orbit *from) {
    from_mpfr(&o->x, from->x);
    from_mpfr(&o->y, from->y);
    from_mpfr(&o->cx, from->cx);
    from_mpfr(&o->cy, from->cy);
    o->size = MOST_FIXED_LIMBS;
}

void fixed_orbit_to(const fixed_orbit *o, precise_orbit *to) {
    to_mpfr(to->x, &o->x);
    to_mpfr(to->y, &o->y);
}

/* |a - b|. Returns whether b is the larger. */
static inline bool subtract(mp_limb_t *to, const mp_limb_t *a, const mp_limb_t *b, mp_size_t size) {
    const bool is_b_larger = mpn_cmp(a, b, size) < 0;
    mpn_sub_n(to, is_b_larger ? b : a, is_b_larger ? a : b, size);
    return is_b_larger;
}

/* to = product * 2^doublings + c, where the product has twice the limbs. */
static inline void add_constant(fixed_real *to, mp_limb_t *product, bool is_negative,
                                unsigned doublings, const fixed_real *c, mp_size_t size) {
    const mp_size_t first = MOST_FIXED_LIMBS - size;
    mpn_lshift(product + size - 1, product + size - 1, size + 1, FIXED_INTEGER_BITS + doublings);
    to->is_negative = is_negative;
    if (is_negative == c->is_negative)
        mpn_add_n(to->limbs + first, product + size, c->limbs + first, size);
    else
        to->is_negative ^= subtract(to->limbs + first, product + size, c->limbs + first, size);
}

static inline double limbs_as_double(const fixed_real *a, size_t top) {
    const double value = (double)a->limbs[top] + (double)a->limbs[top - 1] * 0x1p-64;
    return a->is_negative ? -value : value;
}

static inline floatexp rounded(const fixed_orbit *o) {
    size_t top = MOST_FIXED_LIMBS - 1;
    while (top > 1 && !(o->x.limbs[top] | o->y.limbs[top]))
        top--;
    return make_floatexp(limbs_as_double(&o->x, top), limbs_as_double(&o->y, top),
                         (int64_t)top * GMP_NUMB_BITS - FRACTION_BITS);
}

floatexp fixed_orbit_step(fixed_orbit *o, mp_size_t size) {
    assert(size >= 1 && size <= MOST_FIXED_LIMBS);
    for (; o->size > size; o->size--)
        o->x.limbs[MOST_FIXED_LIMBS - o->size] = o->y.limbs[MOST_FIXED_LIMBS - o->size] = 0;
    o->size = size;
    const mp_limb_t *x = o->x.limbs + MOST_FIXED_LIMBS - size,
                    *y = o->y.limbs + MOST_FIXED_LIMBS - size;
    mp_limb_t sum[MOST_FIXED_LIMBS], difference[MOST_FIXED_LIMBS];
    mp_limb_t real[2 * MOST_FIXED_LIMBS], imaginary[2 * MOST_FIXED_LIMBS];
    /* x^2 - y^2 is (|x| + |y|) (|x| - |y|). */
    mpn_add_n(sum, x, y, size);
    const bool is_real_negative = subtract(difference, x, y, size);
    const bool is_imaginary_negative = o->x.is_negative != o->y.is_negative;
    mpn_mul_n(imaginary, x, y, size);
    mpn_mul_n(real, sum, difference, size);
    add_constant(&o->y, imaginary, is_imaginary_negative, 1, &o->cy, size);
    add_constant(&o->x, real, is_real_negative, 0, &o->cx, size);
    return rounded(o);
}
