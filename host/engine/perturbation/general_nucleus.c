/* Derivatives here are finite differences, which MPFR makes as exact as a double can hold. */
#include "engine/perturbation/general_nucleus.h"

#include "engine/perturbation/precise.h"
#include "fractal/general/precise_routine.h"

enum { LONGEST_PERIOD = 1 << 20, MOST_NEWTON_STEPS = 64, MOST_MULTIPLICITY = 4 };
/* As exponents: the step of a finite difference, and the contraction that marks a nucleus. */
enum { NUDGE = -60, SETTLED = -64 };

typedef struct {
    request request;
    reporter *watcher;
    general_nucleus *found;
    mpfr_prec_t bits;
    uint32_t multiplicity;
} nucleus_search;

/* An orbit, and a point of it to measure from. */
typedef struct {
    general_orbit orbit;
    mpfr_t mark[2];
    bool has_ended;
} marked_orbit;

static void set_mark(marked_orbit *o) {
    for (output_id i = OUT_X; i <= OUT_Y; i++)
        mpfr_set(o->mark[i], general_output(&o->orbit, i), MPFR_RNDN);
}

/* At the search's c plus `move`, with the start as its mark. */
static void open_marked(marked_orbit *o, const nucleus_search *s, floatexp move) {
    general_orbit_open(&o->orbit, &s->request, (point){0, 0}, s->bits);
    add_scaled(o->orbit.inputs[IN_PIXEL_X], s->found->re, move.x, (long)move.exponent);
    add_scaled(o->orbit.inputs[IN_PIXEL_Y], s->found->im, move.y, (long)move.exponent);
    general_orbit_start(&o->orbit);
    mpfr_inits2(s->bits, o->mark[0], o->mark[1], (mpfr_ptr)NULL);
    set_mark(o);
    o->has_ended = false;
}

static void close_marked(marked_orbit *o) {
    mpfr_clears(o->mark[0], o->mark[1], (mpfr_ptr)NULL);
    general_orbit_free(&o->orbit);
}

static void advance(marked_orbit *o, uint32_t steps, reporter *watcher) {
    for (; steps && !o->has_ended; steps--)
        o->has_ended = !general_orbit_step(&o->orbit) ||
                       (o->orbit.count % 64 == 0 && !report_progress(watcher, 0, &(failure){0}));
}

/* How far `o` is from its mark, less the same for `other` if that is not NULL. */
static floatexp gap_of(const marked_orbit *o, const marked_orbit *other) {
    if (o->has_ended || (other && other->has_ended))
        return floatexp_inverse(FLOATEXP_ZERO);
    mpfr_t parts[2];
    for (output_id i = OUT_X; i <= OUT_Y; i++) {
        mpfr_init2(parts[i], mpfr_get_prec(o->mark[i]));
        mpfr_sub(parts[i], general_output(&o->orbit, i), o->mark[i], MPFR_RNDN);
        if (other) {
            mpfr_sub(parts[i], parts[i], general_output(&other->orbit, i), MPFR_RNDN);
            mpfr_add(parts[i], parts[i], other->mark[i], MPFR_RNDN);
        }
    }
    const bool is_finite = mpfr_number_p(parts[0]) && mpfr_number_p(parts[1]);
    const floatexp gap =
        is_finite ? floatexp_from_mpfr(parts[0], parts[1]) : floatexp_inverse(FLOATEXP_ZERO);
    mpfr_clears(parts[0], parts[1], (mpfr_ptr)NULL);
    return gap;
}

static floatexp times_i(floatexp a) {
    return (floatexp){-a.y, a.x, a.exponent};
}

/* Iterates until Newton's step is shorter than `radius`, or for the period if that is known, and
 * returns that step. Leaves the period 0 if the orbit ends or settles first. */
static floatexp newton_step(nucleus_search *s, floatexp radius) {
    general_nucleus *found = s->found;
    const floatexp nudge = make_floatexp(1, 0, radius.exponent + NUDGE);
    const floatexp moves[] = {FLOATEXP_ZERO, nudge, times_i(nudge)};
    const floatexp per_twice = floatexp_inverse(floatexp_times(nudge, 2));
    marked_orbit orbits[COUNT_OF(moves)];
    for (size_t i = 0; i < COUNT_OF(moves); i++)
        open_marked(&orbits[i], s, moves[i]);
    floatexp step = FLOATEXP_ZERO;
    bool is_covered = false, has_ended = false;
    while (!is_covered && !has_ended && orbits->orbit.count < LONGEST_PERIOD) {
        for (size_t i = 0; i < COUNT_OF(moves); i++) {
            advance(&orbits[i], MAX(found->period, 1), s->watcher);
            has_ended |= orbits[i].has_ended;
        }
        const floatexp of_one = gap_of(&orbits[1], orbits),
                       of_i = times_i(gap_of(&orbits[2], orbits));
        found->by_c =
            (linear_map){floatexp_mul(floatexp_add(of_one, floatexp_times(of_i, -1)), per_twice),
                         floatexp_mul(floatexp_add(of_one, of_i), per_twice)};
        step = floatexp_times(map_point(map_inverse(found->by_c), gap_of(orbits, NULL)), -1);
        is_covered = found->period || (!floatexp_is_zero(map_determinant(found->by_c)) &&
                                       floatexp_is_less(step, radius));
        has_ended |= !is_covered && general_orbit_repeats(&orbits->orbit);
    }
    found->period = is_covered && !has_ended ? (uint32_t)orbits->orbit.count : 0;
    for (size_t i = 0; i < COUNT_OF(moves); i++)
        close_marked(&orbits[i]);
    return step;
}

/* How far the orbit of c + `move` goes in its first period. `contraction`, unless it is NULL, gets
 * how far it goes in its second, as a share of that. For u^p + c' that is about |c'|^(p - 1). */
static floatexp first_gap(const nucleus_search *s, floatexp move, floatexp *contraction) {
    marked_orbit o;
    open_marked(&o, s, move);
    advance(&o, s->found->period, s->watcher);
    const floatexp gap = gap_of(&o, NULL);
    if (contraction) {
        set_mark(&o);
        advance(&o, s->found->period, s->watcher);
        const floatexp second = floatexp_abs(gap_of(&o, NULL));
        *contraction =
            o.has_ended ? second : floatexp_mul(second, floatexp_inverse(floatexp_abs(gap)));
    }
    close_marked(&o);
    return gap;
}

static floatexp contraction_at(const nucleus_search *s, floatexp move) {
    floatexp contraction;
    first_gap(s, move, &contraction);
    return contraction;
}

/* If the start is the image of a critical point, the root is a multiple one, and Newton's step
 * falls short by that factor. */
static uint32_t multiplicity_of(const nucleus_search *s, floatexp step) {
    floatexp least = first_gap(s, step, NULL);
    for (uint32_t times = 1;; times++) {
        const floatexp gap = first_gap(s, floatexp_times(step, times + 1), NULL);
        if (times == MOST_MULTIPLICITY || !floatexp_is_less(gap, least))
            return times;
        least = gap;
    }
}

/* Finds where the contraction is small but still clear, and from there where it would be 1. */
static floatexp size_of(const nucleus_search *s, int64_t inside, int64_t outside) {
    while (outside > inside + 1) {
        const int64_t middle = inside + (outside - inside) / 2;
        if (contraction_at(s, make_floatexp(1, 0, middle)).exponent < -8)
            inside = middle;
        else
            outside = middle;
    }
    const double near = floatexp_size(contraction_at(s, make_floatexp(1, 0, inside - 1)));
    const double far = floatexp_size(contraction_at(s, make_floatexp(1, 0, inside)));
    const double power = log2(far / near);
    return power > 0.1 && power < 64 ? make_floatexp(pow(far, -1 / power), 0, inside)
                                     : FLOATEXP_ZERO;
}

static void move_by(nucleus_search *s, floatexp step) {
    general_nucleus *found = s->found;
    /* The next step may be the square of this one, and a multiple root takes a multiple of its
     * bits. */
    s->bits = MAX(s->bits, (mpfr_prec_t)(2 * (128 - MAX(step.exponent, -4L * MAX_DIGITS))));
    mpfr_prec_round(found->re, s->bits, MPFR_RNDN);
    mpfr_prec_round(found->im, s->bits, MPFR_RNDN);
    add_scaled(found->re, found->re, step.x, (long)step.exponent);
    add_scaled(found->im, found->im, step.y, (long)step.exponent);
}

/* Newton's method, until the orbit contracts as only that of a nucleus does. Returns its last step,
 * and leaves the period 0 if that never happens. */
static floatexp approach_nucleus(nucleus_search *s, floatexp radius) {
    floatexp reach = radius;
    int64_t steepest = 0;
    for (int64_t tries = 0; tries < MOST_NEWTON_STEPS - radius.exponent / 8; tries++) {
        const floatexp step = newton_step(s, reach);
        /* A minibrot's size is about 1 over the square of this derivative. */
        steepest = MAX(steepest, map_norm(s->found->by_c).exponent);
        if (!s->found->period || step.exponent > radius.exponent + 8)
            break;
        if (!floatexp_is_zero(step)) {
            if (step.exponent > reach.exponent - 8)
                s->multiplicity = multiplicity_of(s, step);
            move_by(s, floatexp_times(step, s->multiplicity));
            reach = floatexp_abs(step);
        }
        if (contraction_at(s, FLOATEXP_ZERO).exponent < SETTLED)
            return reach;
        if (step.exponent < 2L * SETTLED - 3 * steepest)
            break;
    }
    s->found->period = 0;
    return reach;
}

bool find_general_nucleus(const request *req, floatexp radius, reporter *watcher,
                          general_nucleus *out, failure *why) {
    nucleus_search s = {*req, watcher, out, precise_bits(req) - 2L * NUDGE, .multiplicity = 1};
    s.request.channels = 0;
    mpfr_inits2(s.bits, out->re, out->im, (mpfr_ptr)NULL);
    mpfr_set(out->re, req->grid.re, MPFR_RNDN);
    mpfr_set(out->im, req->grid.im, MPFR_RNDN);
    out->period = 0;
    const floatexp reach = approach_nucleus(&s, radius);
    if (!out->period)
        return report_progress(watcher, 0, why);
    /* It may have come to a nucleus whose period divides the one that it sought. */
    const linear_map by_c = out->by_c;
    out->period = 0;
    newton_step(&s, reach);
    out->by_c = by_c;
    out->size =
        out->period ? size_of(&s, reach.exponent + NUDGE, radius.exponent + 16) : FLOATEXP_ZERO;
    out->size = floatexp_times(out->size, s.multiplicity);
    out->period = floatexp_is_zero(out->size) ? 0 : out->period;
    return report_progress(watcher, 0, why);
}
