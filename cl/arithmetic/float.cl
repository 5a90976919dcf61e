/* The arithmetics f32, f64 and, with PAIRS, f48. host/engine/reference/float_orbit.h is their
 * definition.
 *
 * Every arithmetic gives the strategies the same few things:
 *   view_args         its constants
 *   state, seed       the parts of an orbit that change, and those that do not
 *   begin             starts the orbits of the pixels from `first` on; returns their `remaining`
 *   take_step         moves on, and returns by how many iterations, at most `remaining`
 *   take_bare_step    the same for STEP_LENGTH iterations, with no test; only for UNCHECKED
 *   choose_state      a masked assignment
 *   is_bounded        false once escaped, NaN included
 *   is_known_inside   true only where the count is certainly 0
 *   escape_point_of   for the smooth value and the channels
 * and, for the switches that it supports, take_halved_steps (HALVED), handed_over (HANDS_OVER),
 * take_far_steps (HAS_FAR_STEPS) and snapshot, snapshot_of, choose_snapshot and are_equal (CYCLES).
 */

#include "arithmetic/plain_view.cl"

#if WORD_BITS == 64
#define BULB_MARGIN 0x1p-22
#else
#define BULB_MARGIN 0x1p-9f
#endif

typedef vreal vbulb;
#include "arithmetic/bulbs.cl"
#include "arithmetic/channels.cl"
#if STATISTICS
#include "arithmetic/statistics.cl"
#endif

typedef struct {
    vcomplex z;
#if PAIRS
    vcomplex z_low;
#endif
#if DERIVATIVES
    vcomplex derivative[DERIVATIVES]; /* how far z moves when the pixel moves by one */
#endif
#if STATISTICS
    statistic statistics[STATISTICS];
#endif
#if ENCLOSES
    vreal error;
#endif
} state;

#if ENCLOSES
#include "arithmetic/enclosure.cl"
#endif

typedef significands seed;

INLINE seed point_of(state s) {
    return (seed){NUMBER(s.z.x, s.z_low.x), NUMBER(s.z.y, s.z_low.y)};
}

INLINE void move_to(state *s, seed z) {
    s->z = high_parts(z);
#if PAIRS
    s->z_low = (vcomplex){z.x.low, z.y.low};
#endif
}

/* How far the pixel's point moves along each axis of `state.derivative`. */
INLINE vcomplex pixel_derivative(uint axis, const view_args *view) {
    if (DERIVATIVES == 1)
        return (vcomplex){view->pixel_size, 0};
    if (ENCLOSES)
        return axis ? (vcomplex){0, view->pixel_size} : (vcomplex){view->pixel_size, 0};
    return axis ? (vcomplex){view->down_x[0], view->down_y[0]}
                : (vcomplex){view->across_x[0], view->across_y[0]};
}

INLINE state choose_state(vmask mask, state yes, state no) {
    move_to(&no, choose_significands(mask, point_of(yes), point_of(no)));
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        no.derivative[axis] = choose_complex(mask, yes.derivative[axis], no.derivative[axis]);
#endif
#if STATISTICS
    EACH_INDEX (i, STATISTICS)
        no.statistics[i] = choose_statistic(mask, yes.statistics[i], no.statistics[i]);
#endif
#if ENCLOSES
    no.error = mask ? yes.error : no.error;
#endif
    return no;
}

INLINE vmask is_bounded(state s, const constants *given) {
#if ENCLOSES
    return is_enclosure_bounded(s, &given->view);
#else
    return norm(s.z) <= given->view.bailout_squared;
#endif
}

#include "arithmetic/plain_operations.cl"

/* To a strategy, one step is the whole sequence of the formula's steps, so that no lane needs a
 * phase of its own. Orbits start at z_1, so a sequence starts at phase 1. */
#define STEP_LENGTH STEPS

INLINE state next_state(uint phase, state last, const step_inputs *in) {
#if ENCLOSES
    vmask crosses_fold = 0;
    const step_inputs watched = {in->c, in->view, relative_spread(last, in->view), &crosses_fold};
    state next = apply_step(phase, last, &watched);
    next.error = next_error(last, crosses_fold, in->view);
#else
    state next = apply_step(phase, last, in);
#endif
#if STATISTICS
    update_statistics(next.statistics, last.statistics, point_of(next), in->c);
#endif
    return next;
}

INLINE void take_bare_step(state *s, seed c, const constants *given) {
    const step_inputs in = {c, &given->view};
    EACH_INDEX (place, STEPS)
        *s = next_state((place + 1) % STEPS, *s, &in);
}

/* Runs the rest of a sequence whose first `done` iterations have already been taken. Stops at an
 * escape or at the limit, and returns the number of iterations that it took. */
INLINE vword finish_sequence(state *s, seed c, vword done, vword remaining,
                             const constants *given) {
    const step_inputs in = {c, &given->view};
    vword taken = 0;
    EACH_INDEX (place, STEPS) {
        const vmask goes_on = is_bounded(*s, given) & (taken < remaining) & (done <= (vword)place);
        *s = choose_state(goes_on, next_state((place + 1) % STEPS, *s, &in), *s);
        taken += goes_on ? (vword)1 : (vword)0;
    }
    return taken;
}

INLINE vword take_step(state *s, seed c, vword remaining, const constants *given) {
    if (STEPS > 1)
        return finish_sequence(s, c, 0, remaining, given);
    take_bare_step(s, c, given);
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

INLINE vcount begin(state *s, seed *c, vuint col, vuint row, uint first, const launch_args *band,
                    const constants *given) {
    const view_args *view = &given->view;
    *c = pixel_point(col, row, first, band, given);
    move_to(s, *c);
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        s->derivative[axis] = pixel_derivative(axis, view);
#endif
#if ENCLOSES
    /* A square whose centre is in the main bulbs fails at once, as its pixels have a quicker test.
     */
    const vmask has_own_test =
        view->skips_bulbs ? is_in_main_bulbs(HIGH(c->x), HIGH(c->y), BULB_MARGIN) : (vmask)0;
    s->error = has_own_test ? (vreal)INFINITY : (vreal)0;
#endif
    if (view->is_julia) {
        *c = julia_constant(first, band, given);
        const step_inputs inputs = {*c, view};
        *s = ENCLOSES ? next_state(0, *s, &inputs) : apply_step(0, *s, &inputs);
    }
#if STATISTICS
    start_statistics(s->statistics, FIRST_STATISTIC);
#endif
    if (POINTS || !band->resumes)
        return limit_of(band) - 1;
    move_to(s, handed_point(HANDOVER_Z, first, band, given));
#if STATISTICS
    EACH_INDEX (i, STATISTICS)
        s->statistics[i] = unpacked_statistic(
            handed_plane(HANDOVER_STATISTICS(DERIVATIVES) + i, first, band, given));
#endif
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        s->derivative[axis] =
            high_parts(handed_point(HANDOVER_DERIVATIVE + 2 * axis, first, band, given));
#endif
    const vcount remaining = CONVERT(COUNT, handed_plane(HANDOVER_REMAINING, first, band, given));
    if (STEPS == 1)
        return remaining;
    const vword done = CONVERT(WORD, (limit_of(band) - 1 - remaining) % STEPS);
    return remaining -
           CONVERT(COUNT, finish_sequence(s, *c, done, CONVERT(WORD, min(remaining, (vcount)STEPS)),
                                          given));
}

INLINE vmask is_known_inside(seed c, const constants *given) {
    return given->view.skips_bulbs && !ENCLOSES
               ? is_in_main_bulbs(HIGH(c.x), HIGH(c.y), BULB_MARGIN)
               : (vmask)0;
}

/* Follows an orbit that escaped in iteration `last`, counted from 0, for the channel far_offset.
 * Returns the number of iterations that it took. */
#define HAS_FAR_STEPS 1
INLINE vword take_far_steps(state *s, seed c, vcount last, const constants *given) {
    const step_inputs in = {c, &given->view};
    const vword next_phase = CONVERT(WORD, (last % STEPS + 1) % STEPS);
    vword taken = 0;
    KEEP_LOOP
    for (uint round = 0; round < FAR_STEPS / STEPS + 2; round++) {
        EACH_INDEX (phase, STEPS) {
            const vmask goes_on = (norm(s->z) <= given->view.bailout_squared * FAR_NORM) &
                                  (taken < FAR_STEPS) & ((taken > 0) | (next_phase == phase));
            *s = choose_state(goes_on, apply_step(phase, *s, &in), *s);
            taken += goes_on ? (vword)1 : (vword)0;
        }
    }
    return taken;
}

INLINE escape_point escape_point_of(state s, const launch_args *band, const constants *given) {
    const split_complex z = split(s.z);
    escape_point at = {z.x, z.y, log2_modulus(s.z) * M_LN2_F, 0};
#if DERIVATIVES
    const vfloat squared = fma(z.x, z.x, z.y * z.y);
    vfloat gradient = 0;
    vreal rates[2] = {0};
    EACH_INDEX (axis, DERIVATIVES) {
        const vcomplex derivative = scale(s.derivative[axis], z.shrink);
        const vfloat x = CONVERT(float, derivative.x), y = CONVERT(float, derivative.y);
        /* This sum can cancel, so it is rounded exactly as in the scalar reference. */
        const vcomplex direction = scale(s.z, z.shrink);
        rates[axis] = fma(direction.x, derivative.x, direction.y * derivative.y);
        const vfloat along = CONVERT(float, rates[axis]);
        gradient += DERIVATIVES == 1 ? fma(x, x, y * y) * squared : along * along;
    }
    at.distance_over_log = squared * rsqrt(gradient);
    const split_complex rate =
        split(DERIVATIVES == 1 ? s.derivative[0] : (vcomplex){rates[0], -rates[1]});
    /* With one derivative, the gradient in the plane is z times the derivative's conjugate. */
    const vfloat x = z.x * rate.x + z.y * rate.y, y = z.y * rate.x - z.x * rate.y;
    at.rightwards = DERIVATIVES == 1 ? x * band->axes[0] + y * band->axes[1] : rate.x;
    at.upwards = DERIVATIVES == 1 ? -(x * band->axes[2] + y * band->axes[3]) : rate.y;
#endif
    return at;
}

#if ENCLOSES
typedef state snapshot;
#define snapshot_of(s) (s)
#define choose_snapshot choose_state
#define are_equal is_enclosed

/* An enclosure that has settled only approaches itself, so it is given room to fall into. */
INLINE void before_snapshot(state *s, vmask is_taken) {
    s->error = is_taken ? s->error * (real)1.125f : s->error;
}
#else
typedef significands snapshot;
#define snapshot_of point_of
#define choose_snapshot choose_significands
#define are_equal are_same
#endif

/* This kernel hands over only after whole periods, which only z^2 + c has, so there is at most one
 * derivative. */
INLINE vulong handed_over(state s, vcount remaining, uint plane, const constants *given) {
#if DERIVATIVES
    return handover_plane(plane, remaining, point_of(s), from_high_parts(s.derivative[0]));
#else
    return handover_plane(plane, remaining, point_of(s), ZERO_SIGNIFICANDS);
#endif
}
