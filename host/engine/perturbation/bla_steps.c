#include "engine/perturbation/bla_steps.h"

#include <stdlib.h>

/* Two kinds of series are tried. A pixel that starts at a landing can be stopped by any later
 * landing that is higher than all those between. So there is a series to each such peak, up to the
 * first that is higher than the start. Nested periods show up as nested peaks, so these series
 * follow the periods without any search for them. Where the orbit climbs steadily these series are
 * all short, so there are also series over 2, 4, 8, ... landings. */

/* Where pixels start: at the critical point, or before the first landing of a Julia view's centre.
 */
#define ENTRY SIZE_MAX

/* Kernels that count in 32 bits need a length to fit 31. */
enum { MOST_REBASE_SHIFT = 20, LONGEST_STEP = INT32_MAX };

typedef struct {
    size_t from; /* a landing's number, or ENTRY */
    size_t to;
    any_series series;
} stretch;

static bla_choice *choice_in(const bla_search *s, uint32_t slot) {
    return s->slots[slot] ? (bla_choice *)(void *)s->choices.data + (s->slots[slot] - 1) : NULL;
}

/* |f(Z)|, without c. */
static floatexp image_size(const bla_search *s, const landing *l) {
    if (!s->formula)
        return floatexp_mul(l->z, l->z);
    const formula_step *step = &s->formula->steps[l->phase];
    floatexp size = floatexp_real(step->scale);
    for (uint32_t i = 0; i < step->degree; i++)
        size = floatexp_mul(size, l->z);
    return size;
}

int64_t lowest_slot(const bla_search *s, size_t number) {
    const landing *l = &s->orbit.landings[number];
    return (s->formula ? image_size(s, l).exponent : 2 * l->z.exponent) - POINT_SLOTS_BELOW;
}

static slot_range slots_of(const bla_search *s, size_t from) {
    if (from == ENTRY)
        return s->entry;
    return (slot_range){s->first_slot + (uint32_t)from * POINT_SLOTS, POINT_SLOTS,
                        (int32_t)lowest_slot(s, from)};
}

/* The largest |w| of a pixel that has not rebased at `l`, and so has |z| >= 2^(shift + 1) |d|. */
static floatexp largest_w(const bla_search *s, const landing *l, uint32_t shift) {
    const uint32_t degree = s->formula ? s->formula->steps[l->phase].degree : 2;
    double growth = 1;
    for (uint32_t i = 0; i < degree; i++)
        growth *= 1 + 1.02 / ((2 << shift) - 1);
    return floatexp_times(image_size(s, l), growth - 1);
}

static floatexp room_in_formula_series(const formula_series *s, const series_limits *limits) {
    const floatexp drift = floatexp_mul(s->worst_drift, limits->largest_dc);
    if (s->length > LONGEST_STEP || floatexp_is_less(floatexp_real(limits->tolerance), drift))
        return FLOATEXP_ZERO;
    const growth_bound strain = formula_series_strain(s, limits);
    const floatexp from_c = floatexp_mul(strain.by_dc, limits->largest_dc);
    return floatexp_mul(floatexp_add(FLOATEXP_ONE, floatexp_times(from_c, -1)),
                        floatexp_inverse(strain.by_w));
}

/* The largest |w| for which the series holds. The result is negative if dc alone leaves no room. */
static floatexp room_in_series(const series *s, const series_limits *limits) {
    if (s->length > LONGEST_STEP || drifts_too_far(s, limits))
        return FLOATEXP_ZERO;
    const floatexp from_c = floatexp_abs(floatexp_mul(s->dc_coefficient, limits->largest_dc));
    const floatexp radius =
        limits->carries_drift ? radius_with_drift(s, limits) : series_radius(s, limits);
    return floatexp_add(radius, floatexp_times(from_c, -1));
}

/* Whether the series would hold for some pixels, if only its drift were carried. */
static bool needs_drift(const series *s, series_limits limits) {
    const bool is_refused = drifts_too_far(s, &limits);
    limits.carries_drift = true;
    return is_refused && room_in_series(s, &limits).x > 0;
}

/* The k of a landing's rebase test. A pixel that could not even reach the next landing must rebase
 * at this one. So must a pixel whose w a high power would take far beyond |f(Z)|. */
static uint8_t rebase_shift(const bla_search *s, size_t number) {
    const landing *l = &s->orbit.landings[number];
    floatexp radius =
        s->formula ? floatexp_inverse(formula_series_strain(&l[1].arrival.general, &s->limits).by_w)
                   : series_radius(&l[1].arrival.quadratic, &s->limits);
    const floatexp most = floatexp_times(image_size(s, l), 8);
    radius = floatexp_is_less(most, radius) ? most : radius;
    uint8_t shift = 0;
    while (shift < MOST_REBASE_SHIFT && floatexp_is_less(radius, largest_w(s, l, shift)))
        shift++;
    return shift;
}

/* How many slots, from the first, a series holds for. */
static uint32_t slots_that_hold(const bla_search *s, const stretch *tried, slot_range range) {
    const floatexp room = s->formula ? room_in_formula_series(&tried->series.general, &s->limits)
                                     : room_in_series(&tried->series.quadratic, &s->limits);
    if (room.x <= 0)
        return 0;
    if (tried->from != ENTRY &&
        floatexp_is_less(
            largest_w(s, &s->orbit.landings[tried->from], s->rebase_shifts[tried->from]), room))
        return range.count;
    /* With its larger part below 2^(e + 1), |w| is below 2^(e + 1.5). */
    const int64_t count = floatexp_times(room, M_SQRT1_2 / 2).exponent - range.lowest + 1;
    return (uint32_t)MIN(MAX(count, 0), (int64_t)range.count - 1);
}

/* Offers a series to the last slot that it holds for, where the longest series wins.
 * spread_choices() fills the earlier slots. */
static void offer(bla_search *s, const stretch *tried, bool is_shortest) {
    const slot_range range = slots_of(s, tried->from);
    const uint32_t holds = is_shortest ? range.count : slots_that_hold(s, tried, range);
    if (!holds && !s->formula)
        s->wants_drift |= needs_drift(&tried->series.quadratic, s->limits);
    if (!holds)
        return;
    const bla_choice offered = {tried->series, tried->to};
    const uint32_t slot = range.first + holds - 1;
    bla_choice *earlier = choice_in(s, slot);
    if (earlier && earlier->destination < tried->to)
        *earlier = offered;
    if (!earlier)
        buffer_append(&s->choices, &offered, sizeof offered);
    if (!earlier && !s->choices.lacked_memory)
        s->slots[slot] = (uint32_t)(s->choices.size / sizeof offered);
}

static void spread_choices(const bla_search *s, size_t from) {
    const slot_range range = slots_of(s, from);
    for (uint32_t slot = range.first + range.count - 1; slot > range.first; slot--) {
        const bla_choice *own = choice_in(s, slot - 1);
        if (!own || own->destination < choice_in(s, slot)->destination)
            s->slots[slot - 1] = s->slots[slot];
    }
}

static stretch *top_of(const buffer *stack) {
    return (stretch *)(void *)(stack->data + stack->size) - 1;
}

/* Joins the stack's top stretch to the start of `later`, and offers that. */
static void extend_back(bla_search *s, buffer *stack, stretch *later) {
    const stretch *earlier = top_of(stack);
    const landing *between = &s->orbit.landings[later->from];
    if (s->formula) {
        const local_step step = step_near(s->formula, between->phase, between->z, &between->folds);
        later->series.general =
            join_formula_series(&earlier->series.general, between->z, between->margin, &step,
                                &later->series.general, s->bailout);
    } else {
        later->series.quadratic =
            join_series(&earlier->series.quadratic, between->z, between->margin,
                        &later->series.quadratic, s->bailout);
    }
    later->from = earlier->from;
    buffer_truncate(stack, stack->size - sizeof *earlier);
    offer(s, later, false);
}

static floatexp height_at(const bla_search *s, size_t number) {
    return height_of(s->orbit.landings[number].by_z, s->orbit.landings[number].z);
}

/* `peaks` is a stack of stretches, each of which ends at a lower landing than the one before. */
static void add_to_peaks(bla_search *s, buffer *peaks, stretch latest) {
    const bool is_last = latest.to + 1 == s->orbit.count;
    while (peaks->size &&
           (is_last || !floatexp_is_less(height_at(s, latest.to), height_at(s, latest.from))))
        extend_back(s, peaks, &latest);
    buffer_append(peaks, &latest, sizeof latest);
    if (is_last)
        s->whole = latest.series;
}

/* `pairs` is a stack of stretches whose lengths, in landings, are the set bits of `count`. */
static void add_to_pairs(bla_search *s, buffer *pairs, stretch latest, size_t count) {
    for (; count % 2 == 0; count /= 2)
        extend_back(s, pairs, &latest);
    buffer_append(pairs, &latest, sizeof latest);
}

static bool offer_all(bla_search *s, size_t first, buffer *peaks, buffer *pairs, reporter *watcher,
                      failure *why) {
    for (size_t to = first; to < s->orbit.count; to++) {
        const stretch shortest = {to == first ? ENTRY : to - 1, to, s->orbit.landings[to].arrival};
        offer(s, &shortest, true);
        if (s->skips) {
            add_to_peaks(s, peaks, shortest);
            add_to_pairs(s, pairs, shortest, to - first + 1);
        }
        TRY(buffer_is_whole(peaks, why) && buffer_is_whole(pairs, why) &&
            buffer_is_whole(&s->choices, why));
        if (to % 4096 == 0)
            TRY(report_progress(watcher, 4096, why));
    }
    return true;
}

bool choose_bla_steps(bla_search *s, bool is_critical, reporter *watcher, failure *why) {
    const size_t first = is_critical, last = s->orbit.count - 1;
    TRY(s->rebase_shifts = allocate(s->orbit.count, sizeof *s->rebase_shifts, why));
    for (size_t number = first; number < last; number++)
        s->rebase_shifts[number] = rebase_shift(s, number);
    buffer peaks = {0}, pairs = {0};
    const bool ok = offer_all(s, first, &peaks, &pairs, watcher, why);
    buffer_free(&peaks);
    buffer_free(&pairs);
    TRY(ok);
    spread_choices(s, ENTRY);
    for (size_t number = first; number < last; number++)
        spread_choices(s, number);
    return true;
}

void bla_search_free(bla_search *s) {
    buffer_free(&s->choices);
    free(s->rebase_shifts);
    s->rebase_shifts = NULL;
}
