/* The arithmetics f32, f64 and, with PAIRS, f48. host/scalar/float_orbit.h is their definition.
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
 * and, for the switches that it supports, take_halved_steps (HALVED), handed_over (HANDS_OVER) and
 * snapshot, snapshot_of, choose_snapshot and are_equal (CYCLES). */

#include "number.cl"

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
#if PAIRS
    vcomplex z_low;
#endif
#if DERIVATIVES
    vcomplex derivative[DERIVATIVES]; /* how far z moves when the pixel moves by one */
#endif
} state;

typedef significands seed;

typedef struct {
    view_args view;
    global const void *table;
    global const ulong *handed;
} constants;

#include "handover.cl"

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
    return axis ? (vcomplex){view->down_x[0], view->down_y[0]}
                : (vcomplex){view->across_x[0], view->across_y[0]};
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
#if PAIRS
    s->z_low = flipped(s->z_low, by);
#endif
}

INLINE seed point_of(state s) {
    return (seed){NUMBER(s.z.x, s.z_low.x), NUMBER(s.z.y, s.z_low.y)};
}

INLINE void move_to(state *s, seed z) {
    s->z = high_parts(z);
#if PAIRS
    s->z_low = (vcomplex){z.x.low, z.y.low};
#endif
}

#if PAIRS && POWER == 2
/* In 42 operations. It leaves out the products of two low parts. */
INLINE seed raise_and_add_pairs(seed z, seed c) {
    const vreal x = z.x.high, y = z.y.high, twice_x = x + x, twice_y = y + y;
    const vreal xx = x * x, yy = y * y, xy = twice_x * y;
    const number difference = exact_sum(xx, -yy);
    const vreal squares = fma(x, x, -xx) - fma(y, y, -yy);
    const vreal rest_x =
        fma(twice_x, z.x.low, fma(-twice_y, z.y.low, (squares + difference.low) + c.x.low));
    const vreal rest_y =
        fma(twice_x, z.y.low, fma(twice_y, z.x.low, fma(twice_x, y, -xy) + c.y.low));
    return (seed){sum_of(difference.high, c.x.high, rest_x), sum_of(xy, c.y.high, rest_y)};
}
#elif PAIRS
INLINE seed raise_and_add_pairs(seed z, seed c) {
    seed w = z;
    EACH_INDEX (i, 3) {
        const uint leading_bits = (POWER - 1) >> (2 - i);
        if (leading_bits >= 2)
            w = leading_bits & 1 ? times(times(w, w), z) : times(w, w);
    }
    return times_plus(w, z, c);
}
#endif

/* z^POWER + c, and the chain rule, for which the high parts are enough. */
INLINE void raise_and_add(state *s, seed c, const constants *given) {
    const vcomplex z = s->z, w = lower_power(z);
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES) {
        const vcomplex dc =
            scale(pixel_derivative(axis, &given->view), given->view.is_julia ? 0 : 1);
        s->derivative[axis] = multiply_add(scale(w, POWER), s->derivative[axis], dc);
    }
#endif
#if PAIRS
    move_to(s, raise_and_add_pairs(point_of(*s), c));
#elif POWER == 2
    const vreal t = fma(-z.y, z.y, c.x);
    s->z = (vcomplex){fma(z.x, z.x, t), fma(z.x + z.x, z.y, c.y)};
#else
    s->z = multiply_add(w, z, high_parts(c));
#endif
}

/* The formula's file follows this one. */
INLINE void apply_formula(state *s, seed c, const constants *given);

INLINE vword take_step(state *s, seed c, vword remaining, const constants *given) {
    apply_formula(s, c, given);
    return 1;
}

#if HALVED
/* Two steps of z^2 + c, with y halved between them, which saves an operation. Scaling by two is
 * exact short of underflow, and the host sets HALVED only where that cannot matter. */
INLINE void take_halved_steps(state *s, seed c) {
    const vreal x = fma(s->z.x, s->z.x, fma(-s->z.y, s->z.y, c.x));
    const vreal half_y = fma(s->z.x, s->z.y, c.y * (real)0.5f), twice_y = half_y * (real)4.0f;
    s->z = (vcomplex){fma(x, x, fma(-twice_y, half_y, c.x)), fma(x, twice_y, c.y)};
}
#endif

INLINE number from_parts(const real parts[2]) {
    return NUMBER((vreal)parts[0], (vreal)parts[1]);
}

INLINE number coordinate(vreal u, vreal v, const real centre[2], const real across[2],
                         const real down[2]) {
#if PAIRS
    return number_add(from_parts(centre), along(u, across, v, down));
#else
    return centre[0] + fma(u, (vreal)across[0], fma(v, (vreal)down[0], (vreal)centre[1]));
#endif
}

INLINE vcount begin(state *s, seed *c, vuint col, vuint row, uint first, const launch_args *band,
                    const constants *given) {
    const view_args *view = &given->view;
    const vreal u = CONVERT(REAL, AS(int, col)) - view->middle_col;
    const vreal v = CONVERT(REAL, AS(int, row)) - view->middle_row;
    *c = (seed){coordinate(u, v, view->centre_x, view->across_x, view->down_x),
                coordinate(u, v, view->centre_y, view->across_y, view->down_y)};
    move_to(s, *c);
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        s->derivative[axis] = pixel_derivative(axis, view);
#endif
    if (view->is_julia) {
        *c = (seed){from_parts(view->julia_x), from_parts(view->julia_y)};
        take_step(s, *c, 1, given);
    }
    if (!band->resumes)
        return limit_of(band) - 1;
    move_to(s, handed_point(HANDOVER_Z, first, band, given));
#if DERIVATIVES
    s->derivative[0] = high_parts(handed_point(HANDOVER_DERIVATIVE, first, band, given));
#endif
    return CONVERT(COUNT, handed_plane(HANDOVER_REMAINING, first, band, given));
}

INLINE state choose_state(vmask mask, state yes, state no) {
    move_to(&no, choose_significands(mask, point_of(yes), point_of(no)));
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
    return given->view.skips_bulbs ? is_in_main_bulbs(HIGH(c.x), HIGH(c.y), BULB_MARGIN) : (vmask)0;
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

typedef significands snapshot;
#define snapshot_of point_of
#define choose_snapshot choose_significands

INLINE vmask are_equal(snapshot a, snapshot b) {
    return are_same(a, b);
}

INLINE vulong handed_over(state s, vcount remaining, uint plane) {
#if DERIVATIVES
    return handover_plane(plane, remaining, point_of(s), from_high_parts(s.derivative[0]));
#else
    return handover_plane(plane, remaining, point_of(s), ZERO_SIGNIFICANDS);
#endif
}
