/* The arithmetics f32 and f64. host/scalar/float_orbit.h is their definition.
 *
 * Every arithmetic gives the strategies the same few things:
 *   view_args         its constants
 *   state, seed       the parts of an orbit that change, and those that do not
 *   begin             starts the orbits of the pixels from `first` on; returns their `remaining`
 *   take_step         moves on, and returns by how many iterations, at most `remaining`
 *   choose_state      a masked assignment
 *   is_bounded        false once escaped, NaN included
 *   is_known_inside   true only where the count is certainly 0
 *   escape_point_of   for the smooth value and the channels
 * and, for the switches that it supports, take_halved_steps (HALVED) and `state.z` (CYCLES). */

#include "real.cl"

#if WORD_BITS == 64
typedef f64_view view_args;
#define BULB_MARGIN 0x1p-22
#else
typedef f32_view view_args;
#define BULB_MARGIN 0x1p-9f
#endif

typedef vreal vbulb;
#include "bulbs.cl"
#include "channels.cl"

/* A complex-differentiable map needs one derivative. A folded one needs one for each axis. */
#define DERIVATIVES (!HAS_DERIVATIVE ? 0 : ANALYTIC ? 1 : 2)

typedef struct {
    vcomplex z;
#if DERIVATIVES
    vcomplex derivative[DERIVATIVES]; /* how far z moves when the pixel moves by one */
#endif
} state;

typedef vcomplex seed;

typedef struct {
    view_args view;
    global const void *table;
} constants;

INLINE vcomplex square(vcomplex z) {
    return (vcomplex){fma(z.x, z.x, -(z.y * z.y)), (z.x + z.x) * z.y};
}

/* z^(POWER - 1), by squaring from the top bit down. */
INLINE vcomplex lower_power(vcomplex z) {
    vcomplex w = z;
    EACH_INDEX (i, 3) {
        const uint leading_bits = (POWER - 1) >> (2 - i);
        if (leading_bits >= 2)
            w = leading_bits & 1 ? multiply(square(w), z) : square(w);
    }
    return w;
}

/* How far the pixel's point moves along each axis of `state.derivative`. */
INLINE vcomplex pixel_derivative(uint axis, const view_args *view) {
    if (DERIVATIVES == 1)
        return (vcomplex){view->pixel_size, 0};
    return axis ? (vcomplex){view->down_x, view->down_y}
                : (vcomplex){view->across_x, view->across_y};
}

INLINE vcomplex flipped(vcomplex v, vcomplex by) {
    const vword sign = (word)1 << (WORD_BITS - 1);
    return (vcomplex){AS(REAL, AS(WORD, v.x) ^ (AS(WORD, by.x) & sign)),
                      AS(REAL, AS(WORD, v.y) ^ (AS(WORD, by.y) & sign))};
}

/* Negates each part of z whose part of `by` is negative. */
INLINE void reflect(state *s, vcomplex by) {
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        s->derivative[axis] = flipped(s->derivative[axis], by);
#endif
    s->z = flipped(s->z, by);
}

/* z^POWER + c, and the chain rule. */
INLINE void raise_and_add(state *s, seed c, const constants *given) {
    const vcomplex z = s->z, w = lower_power(z);
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES) {
        const vcomplex dc =
            scale(pixel_derivative(axis, &given->view), given->view.is_julia ? 0 : 1);
        s->derivative[axis] = multiply_add(scale(w, POWER), s->derivative[axis], dc);
    }
#endif
#if POWER == 2
    const vreal t = fma(-z.y, z.y, c.x);
    s->z = (vcomplex){fma(z.x, z.x, t), fma(z.x + z.x, z.y, c.y)};
#else
    s->z = multiply_add(w, z, c);
#endif
}

/* The formula's file follows this one. */
INLINE void apply_formula(state *s, seed c, const constants *given);

INLINE vword take_step(state *s, seed c, vword remaining, const constants *given) {
    apply_formula(s, c, given);
    return 1;
}

/* Two steps of z^2 + c, with y halved between them, which saves an operation. Scaling by two is
 * exact short of underflow, and the host sets HALVED only where that cannot matter. */
INLINE void take_halved_steps(state *s, seed c) {
    const vreal x = fma(s->z.x, s->z.x, fma(-s->z.y, s->z.y, c.x));
    const vreal half_y = fma(s->z.x, s->z.y, c.y * (real)0.5f), twice_y = half_y * (real)4.0f;
    s->z = (vcomplex){fma(x, x, fma(-twice_y, half_y, c.x)), fma(x, twice_y, c.y)};
}

INLINE vword handed_over(uint plane, uint first, const launch_args *band, const constants *given) {
    return CONVERT(WORD,
                   LOAD_VECTOR((global const ulong *)given->table + plane * band->pixels + first));
}

INLINE vcomplex handed_point(uint plane, uint first, const launch_args *band,
                             const constants *given) {
    return (vcomplex){AS(REAL, handed_over(plane, first, band, given)),
                      AS(REAL, handed_over(plane + 1, first, band, given))};
}

INLINE vword begin(state *s, seed *c, vuint col, vuint row, uint first, const launch_args *band,
                   const constants *given) {
    const view_args *view = &given->view;
    const vreal u = CONVERT(REAL, AS(int, col)) - view->middle_col;
    const vreal v = CONVERT(REAL, AS(int, row)) - view->middle_row;
    const vreal x = fma(v, (vreal)view->down_x, (vreal)view->centre_low_x);
    const vreal y = fma(v, (vreal)view->down_y, (vreal)view->centre_low_y);
    s->z = (vcomplex){view->centre_x + fma(u, (vreal)view->across_x, x),
                      view->centre_y + fma(u, (vreal)view->across_y, y)};
    *c = s->z;
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        s->derivative[axis] = pixel_derivative(axis, view);
#endif
    if (view->is_julia) {
        *c = (vcomplex){view->julia_x, view->julia_y};
        take_step(s, *c, 1, given);
    }
    if (!band->resumes)
        return band->max_iter - 1;
    s->z = handed_point(HANDOVER_Z, first, band, given);
#if DERIVATIVES
    s->derivative[0] = handed_point(HANDOVER_DERIVATIVE, first, band, given);
#endif
    return handed_over(HANDOVER_REMAINING, first, band, given);
}

INLINE state choose_state(vmask mask, state yes, state no) {
    no.z = choose_complex(mask, yes.z, no.z);
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        no.derivative[axis] = choose_complex(mask, yes.derivative[axis], no.derivative[axis]);
#endif
    return no;
}

INLINE vmask is_bounded(state s, const constants *given) {
    return norm(s.z) <= given->view.bailout_squared;
}

INLINE vmask is_known_inside(seed c, const constants *given) {
    return given->view.skips_bulbs ? is_in_main_bulbs(c.x, c.y, BULB_MARGIN) : (vmask)0;
}

INLINE escape_point escape_point_of(state s, const constants *given) {
    const split_complex z = split(s.z);
    escape_point at = {z.x, z.y, log2_modulus(s.z) * M_LN2_F, 0};
#if DERIVATIVES
    const vfloat squared = fma(z.x, z.x, z.y * z.y);
    vfloat gradient = 0;
    EACH_INDEX (axis, DERIVATIVES) {
        const vcomplex derivative = scale(s.derivative[axis], z.shrink);
        const vfloat x = CONVERT(float, derivative.x), y = CONVERT(float, derivative.y);
        const vfloat along = fma(z.x, x, z.y * y);
        gradient += DERIVATIVES == 1 ? fma(x, x, y * y) * squared : along * along;
    }
    at.distance_over_log = squared * rsqrt(gradient);
#endif
    return at;
}
