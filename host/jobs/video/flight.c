#include "jobs/video/flight.h"

#include <math.h>

enum { BITS = 128, RADIUS_DIGITS = 17 };

/* On the half circle, the height is in proportion to 1 / cosh r, and r runs at a steady speed. This
 * gives r at the end of height `own`, but with the sign that it has if that end is the first. */
static double place_of_end(mpfr_srcptr own, mpfr_srcptr other, mpfr_srcptr distance) {
    MPFR_DECL_INIT(sum, BITS);
    MPFR_DECL_INIT(term, BITS);
    mpfr_fmms(sum, own, own, other, other, MPFR_RNDN);
    mpfr_sqr(term, distance, MPFR_RNDN);
    mpfr_sub(sum, sum, term, MPFR_RNDN);
    mpfr_mul(term, own, distance, MPFR_RNDN);
    mpfr_div(sum, sum, term, MPFR_RNDN);
    mpfr_div_2ui(sum, sum, 1, MPFR_RNDN);
    mpfr_asinh(sum, sum, MPFR_RNDN);
    return mpfr_get_d(sum, MPFR_RNDN);
}

static void multiply_by(mpfr_t value, int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t),
                        double of) {
    MPFR_DECL_INIT(factor, BITS);
    mpfr_set_d(factor, of, MPFR_RNDN);
    function(factor, factor, MPFR_RNDN);
    mpfr_mul(value, value, factor, MPFR_RNDN);
}

/* Gives the height, and the share of the distance to go from the end that it returns. That is the
 * end on the same side of the top, so the move is never much larger than the view, and nothing
 * cancels. */
static int32_t follow_circle(mpfr_srcptr const heights[2], mpfr_srcptr distance, double share,
                             mpfr_t height, mpfr_t moved) {
    const double ends[] = {place_of_end(heights[0], heights[1], distance),
                           -place_of_end(heights[1], heights[0], distance)};
    const double place = ends[0] + (ends[1] - ends[0]) * share;
    const int32_t near = place > 0;
    mpfr_set(height, heights[near], MPFR_RNDN);
    multiply_by(height, mpfr_sech, place);
    mpfr_div(moved, height, distance, MPFR_RNDN);
    multiply_by(height, mpfr_cosh, ends[near]);
    multiply_by(moved, mpfr_sinh, fabs(place - ends[near]));
    return near;
}

static int32_t go_straight(mpfr_srcptr const heights[2], double share, mpfr_t height,
                           mpfr_t moved) {
    mpfr_div(height, heights[1], heights[0], MPFR_RNDN);
    mpfr_set_d(moved, share, MPFR_RNDN);
    mpfr_pow(height, height, moved, MPFR_RNDN);
    mpfr_mul(height, height, heights[0], MPFR_RNDN);
    mpfr_set_zero(moved, 1);
    return mpfr_less_p(heights[1], heights[0]);
}

static mpfr_prec_t bits_of_pair(const char *a, const char *b) {
    return MAX(decimal_bits(a), decimal_bits(b)) + BITS;
}

static void subtract(mpfr_t difference, const char *a, const char *b) {
    mpfr_t first, second;
    mpfr_inits2(bits_of_pair(a, b), first, second, (mpfr_ptr)NULL);
    read_decimal(first, a);
    read_decimal(second, b);
    mpfr_sub(difference, first, second, MPFR_RNDN);
    mpfr_clears(first, second, (mpfr_ptr)NULL);
}

/* Appends from + (to - from) * moved, with the digits that a view of this height needs. */
static void write_moved(const char *from, const char *to, mpfr_srcptr moved, mpfr_srcptr height,
                        buffer *out) {
    MPFR_DECL_INIT(step, BITS);
    const mpfr_prec_t depth = MAX(-mpfr_get_exp(height), 0);
    mpfr_t sum;
    mpfr_init2(sum, depth + BITS);
    subtract(step, to, from);
    mpfr_mul(step, step, moved, MPFR_RNDN);
    read_decimal(sum, from);
    mpfr_add(sum, sum, step, MPFR_RNDN);
    write_decimal(out, sum, (size_t)depth * 302 / 1000 + RADIUS_DIGITS);
    mpfr_clear(sum);
}

flown_view view_in_flight(const flight_view ends[2], double share, uint32_t height) {
    MPFR_DECL_INIT(first, BITS);
    MPFR_DECL_INIT(last, BITS);
    MPFR_DECL_INIT(distance, BITS);
    MPFR_DECL_INIT(radius, BITS);
    MPFR_DECL_INIT(moved, BITS);
    read_decimal(first, ends[0].radius);
    read_decimal(last, ends[1].radius);
    subtract(distance, ends[0].re, ends[1].re);
    subtract(moved, ends[0].im, ends[1].im);
    mpfr_hypot(distance, distance, moved, MPFR_RNDN);
    mpfr_srcptr const radii[] = {first, last};
    const int32_t near = mpfr_zero_p(distance)
                             ? go_straight(radii, share, radius, moved)
                             : follow_circle(radii, distance, share, radius, moved);
    flown_view v = {.centred_on = -1};
    write_decimal(&v.radius, radius, RADIUS_DIGITS);
    mpfr_mul(distance, distance, moved, MPFR_RNDN);
    mpfr_div(distance, distance, radius, MPFR_RNDN);
    if (mpfr_get_d(distance, MPFR_RNDN) * height / 2 < 1e-3) {
        v.centred_on = near;
        buffer_printf(&v.re, "%s", ends[near].re);
        buffer_printf(&v.im, "%s", ends[near].im);
    } else {
        write_moved(ends[near].re, ends[!near].re, moved, radius, &v.re);
        write_moved(ends[near].im, ends[!near].im, moved, radius, &v.im);
    }
    return v;
}
