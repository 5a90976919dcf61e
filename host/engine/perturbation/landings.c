#include "engine/perturbation/landings.h"

/* Beyond this many landings, an orbit that climbs steadily gets them more sparsely. See
 * thinnest_nonlinearity(). */
enum { PLENTY_OF_LANDINGS = 1 << 15 };

static inline point times(point a, point b) {
    return (point){a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x};
}

static inline point plus_scaled(point a, double factor, point b) {
    return (point){a.x + factor * b.x, a.y + factor * b.y};
}

static inline double norm(point a) {
    return a.x * a.x + a.y * a.y;
}

static floatexp widened(point a) {
    return make_floatexp(a.x, a.y, 0);
}

static double squared_size(floatexp a) {
    return norm(floatexp_point(a));
}

static series series_of(const short_series *run, double bailout) {
    const floatexp gain = widened(run->gain);
    /* Each of its points leaves room of at least bailout / 64. */
    return (series){{gain, floatexp_mul(gain, widened(run->second)),
                     floatexp_mul(gain, widened(run->third)),
                     floatexp_mul(gain, widened(run->fourth))},
                    widened(run->dc_coefficient),
                    floatexp_real(sqrt(run->worst_nonlinearity)),
                    floatexp_real(sqrt(run->largest_gain) * 64 / bailout),
                    widened(run->drift),
                    floatexp_real(sqrt(run->worst_drift)),
                    FLOATEXP_ZERO, /* LANDING_DRIFT keeps it negligible. */
                    run->length};
}

/* A pixel that is too far out to skip to the next landing rebases instead. Far from 0 that only
 * hands it over a little early, so there a series may be as nonlinear as four single steps. */
static floatexp thinnest_nonlinearity(const landing_finder *f, const buffer *landings) {
    if (landings->size < PLENTY_OF_LANDINGS * sizeof(landing) || f->last_z.exponent < -3)
        return FLOATEXP_ZERO;
    return floatexp_times(floatexp_inverse(floatexp_mul(f->last_z, f->last_z)), 2);
}

static floatexp drift_limit(const landing_finder *f) {
    return floatexp_times(floatexp_inverse(f->rules.largest_dc), LANDING_DRIFT);
}

static bool has_c(const landing_finder *f) {
    return f->rules.largest_dc.x != 0;
}

/* `onward` runs from the last landing to the point after the one in question. */
static bool needs_landing(const landing_finder *f, const series *onward, const buffer *landings) {
    const floatexp nonlinearity = series_nonlinearity(onward);
    const floatexp height = floatexp_times(nonlinearity, 2 / LOWEST_SHARE);
    const floatexp by_c = floatexp_larger(f->w_by_c, onward->dc_coefficient);
    const bool is_high =
        floatexp_is_less(f->highest_by_z, floatexp_mul(height, f->w_by_z)) ||
        (has_c(f) && floatexp_is_less(f->highest_by_c, floatexp_mul(height, by_c)));
    return (is_high && floatexp_is_less(thinnest_nonlinearity(f, landings), nonlinearity)) ||
           (has_c(f) && floatexp_is_less(floatexp_times(drift_limit(f), 0.5), onward->worst_drift));
}

/* Starts a run at `origin`. `onward` runs from the last landing to the point after that. */
static void begin_run(landing_finder *f, const series *onward, const buffer *landings) {
    const floatexp gain = onward->terms[0], per_gain = floatexp_inverse(gain);
    const floatexp by_z = floatexp_mul(f->w_by_z, gain);
    const floatexp by_c = floatexp_mul(floatexp_add(f->w_by_c, onward->dc_coefficient), gain);
    const floatexp per_scale = floatexp_inverse(floatexp_larger(by_c, FLOATEXP_ONE));
    f->run = (short_series){{1, 0}, {1, 0}, .dc_coefficient = {1, 0}, .length = 1};
    f->triggers = (landing_triggers){
        .nonlinearity_by_z =
            squared_size(floatexp_times(height_of(f->highest_by_z, by_z), LOWEST_SHARE / 2)),
        .least_nonlinearity =
            squared_size(floatexp_mul(thinnest_nonlinearity(f, landings), per_gain)),
        .nonlinearity_by_c = INFINITY,
        .drift = INFINITY,
    };
    if (!has_c(f))
        return;
    landing_triggers *t = &f->triggers;
    t->nonlinearity_by_c =
        squared_size(floatexp_times(floatexp_mul(f->highest_by_c, per_scale), LOWEST_SHARE / 2));
    t->own_weight = squared_size(floatexp_mul(by_c, per_scale));
    t->dc_weight = squared_size(per_scale);
    const floatexp per_limit = floatexp_times(floatexp_inverse(drift_limit(f)), 4);
    t->drift = squared_size(floatexp_inverse(per_limit));
    t->drift_per_dc =
        squared_size(floatexp_mul(floatexp_mul(onward->terms[1], per_gain),
                                  floatexp_mul(per_gain, floatexp_times(per_limit, 2))));
}

static void land(landing_finder *f, const landing *l, buffer *landings) {
    const floatexp twice_z = floatexp_times(l->z, 2);
    const bool is_critical_point = f->rules.is_critical && l->index == 0;
    buffer_append(landings, l, sizeof *l);
    f->last_z = l->z;
    f->is_contracting |= f->rules.is_critical && l->index && is_contracting(l->by_z);
    f->w_by_z = is_critical_point ? FLOATEXP_ONE : floatexp_mul(l->by_z, twice_z);
    f->w_by_c = floatexp_mul(l->by_c.plain, twice_z);
    f->highest_by_z = floatexp_larger(f->highest_by_z, height_of(l->by_z, l->z));
    f->highest_by_c = floatexp_larger(f->highest_by_c, height_of(l->by_c.plain, l->z));
    f->origin.arrival.quadratic.length = 0;
    if (l->index == f->next_regular)
        f->next_regular = next_regular_index(&f->rules, l->index);
    const series first = single_step(1);
    begin_run(f, &first, landings);
}

/* The run ends at `p`, which becomes a landing if it must or needs to. */
static void end_run(landing_finder *f, const orbit_point *p, bool must_land, buffer *landings) {
    const double bailout = f->rules.bailout;
    const landing *origin = &f->origin;
    landing l = {f->index,
                 p->z,
                 margin_inside(p, bailout),
                 .by_c = ZERO_MAP,
                 .arrival.quadratic = series_of(&f->run, bailout),
                 .attracted_share = attracted_share(&f->attraction)};
    if (origin->arrival.quadratic.length)
        l.arrival.quadratic = join_series(&origin->arrival.quadratic, origin->z, origin->margin,
                                          &l.arrival.quadratic, bailout);
    l.by_z = floatexp_mul(l.arrival.quadratic.terms[0], f->w_by_z);
    l.by_c.plain = floatexp_mul(l.arrival.quadratic.terms[0],
                                floatexp_add(f->w_by_c, l.arrival.quadratic.dc_coefficient));
    if (must_land) {
        land(f, &l, landings);
        return;
    }
    const series one = single_step(1),
                 onward = join_series(&l.arrival.quadratic, l.z, l.margin, &one, bailout);
    if (needs_landing(f, &onward, landings)) {
        land(f, &l, landings);
        return;
    }
    f->origin = l;
    begin_run(f, &onward, landings);
}

/* Takes the run on through z, unless that calls for a landing there. */
static inline bool extend_run(short_series *run, const landing_triggers *t, point z) {
    const double scale = 0.5 / norm(z);
    const point per_twice_z = {z.x * scale, -z.y * scale};
    const point ratio = times(run->gain, per_twice_z), per_gain = times(run->per_gain, per_twice_z);
    const point second = plus_scaled(run->second, 1, ratio);
    const point third = plus_scaled(run->third, 2, times(ratio, run->second));
    const point dc_coefficient = plus_scaled(run->dc_coefficient, 1, per_gain);
    const point drift = plus_scaled(run->drift, -2, times(second, per_gain));

    const double own = norm(ratio), dc_size = norm(dc_coefficient), drift_size = norm(drift);
    const double nonlinearity = MAX(MAX(own, norm(second)), MAX(fabs(third.x), fabs(third.y)));
    const bool is_high =
        nonlinearity > t->nonlinearity_by_z ||
        nonlinearity * (t->own_weight + dc_size * t->dc_weight) > t->nonlinearity_by_c;
    if ((is_high && nonlinearity > t->least_nonlinearity) || drift_size > t->drift ||
        dc_size * t->drift_per_dc > 1)
        return false;

    const point cross = plus_scaled(times(run->second, run->second), 2, run->third);
    *run = (short_series){times(run->gain, (point){2 * z.x, 2 * z.y}),
                          per_gain,
                          second,
                          third,
                          plus_scaled(run->fourth, 1, times(ratio, cross)),
                          dc_coefficient,
                          drift,
                          MAX(run->worst_nonlinearity, own),
                          MAX(run->worst_drift, drift_size),
                          MAX(run->largest_gain, norm(run->gain)),
                          run->length + 1};
    return true;
}

void finder_start(landing_finder *f, const formula *quadratic, landing_rules rules,
                  const orbit_point *first, buffer *landings) {
    *f = (landing_finder){.rules = rules,
                          .formula = quadratic,
                          .highest_by_z = FLOATEXP_ZERO,
                          .highest_by_c = FLOATEXP_ZERO};
    const landing start = {0,
                           first->z,
                           margin_inside(first, rules.bailout),
                           rules.is_critical ? FLOATEXP_ZERO : FLOATEXP_ONE,
                           ZERO_MAP,
                           .arrival.quadratic = single_step(0)};
    land(f, &start, landings);
}

void finder_add(landing_finder *f, const orbit_point *points, size_t count, buffer *landings) {
    const double near_circle = f->rules.bailout * f->rules.bailout * (15.0 / 16);
    for (const orbit_point *p = points; p < points + count; p++) {
        f->index++;
        const point z = floatexp_point(p->z);
        const double size = norm(z), gain = norm(f->run.gain);
        if (f->is_contracting)
            seek_attraction(&f->attraction, f->formula, f->index, 0, p->z);
        const bool is_forced = f->index == f->next_regular || size > near_circle;
        const bool leaves_doubles = size < 0x1p-96 || gain > 0x1p160 || gain < 0x1p-160;
        if (!is_forced && leaves_doubles)
            end_run(f, p, false, landings);
        else if (is_forced || !extend_run(&f->run, &f->triggers, z))
            end_run(f, p, true, landings);
    }
}
