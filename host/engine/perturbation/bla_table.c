#include "engine/perturbation/bla_table.h"

#include "base/text.h"
#include "engine/perturbation/bla_steps.h"

#include <stdlib.h>

/* All images of up to LEAST_REACH pixels from the middle to a corner get the same table. A table
 * that is slow to build is made fine enough for SHARED_REACH, so that a picture and its
 * anti-aliasing can share it. */
enum { LEAST_REACH = 512, SHARED_REACH = 8192, MANY_LANDINGS = 8192, MOST_KEPT_BYTES = 32 << 20 };

typedef struct {
    bla_format format;
    uint32_t words;
    int64_t dc_exponent;
    bla_search search;
    buffer *table;
    uint32_t step_count;
    bool has_margins;
    buffer margins; /* of each BLA step so far */
} table_maker;

static void set_integer(const table_maker *b, char *step, size_t word, int64_t value) {
    const int32_t narrow = (int32_t)value;
    memcpy(step + word * b->format.word_size,
           b->format.word_size == 8 ? (const void *)&value : &narrow, b->format.word_size);
}

/* Stores value / 2^exponent. A part too small to matter would only slow a CPU down, as a denormal.
 */
static void set_complex(const table_maker *b, char *step, size_t word, floatexp value,
                        int64_t exponent) {
    const double factor = power_of_two(MIN(value.exponent - exponent, 100));
    const double negligible = power_of_two(NEGLIGIBLE_EXPONENT(8 * b->format.word_size));
    for (size_t i = word; i < word + 2; i++) {
        const double exact = (i == word ? value.x : value.y) * factor;
        const double part = fabs(exact) < negligible ? 0 : exact;
        const float high = (float)part, low = (float)(part - high);
        memcpy(step + i * b->format.word_size,
               b->format.word_size == 8 ? (const void *)&part : &high, b->format.word_size);
        if (b->format.has_low_words)
            memcpy(step + (b->words + i) * sizeof low, &low, sizeof low);
    }
}

static size_t step_size(const table_maker *b) {
    return b->words * b->format.word_size * (b->format.has_low_words ? 2 : 1);
}

static void add_margin(table_maker *b, floatexp margin) {
    const float narrow = (float)margin.x;
    char *words = buffer_extend(&b->margins, MARGIN_WORDS * b->format.word_size);
    if (!words)
        return;
    memcpy(words, b->format.word_size == 8 ? (const void *)&margin.x : &narrow,
           b->format.word_size);
    set_integer(b, words, MARGIN_EXPONENT, margin.exponent);
}

static void set_quadratic_series(const table_maker *b, char *step, const series *s) {
    /* The higher terms are of u = v / 2^unit, which is below 1 wherever the BLA step holds. */
    const int64_t unit = MIN(series_radius(s, &b->search.limits).exponent + 1, 256),
                  gain = s->terms[0].exponent;
    for (size_t k = 0; k < 3; k++)
        set_complex(b, step, BLA_TERMS + 2 * k, s->terms[k], gain - (int64_t)k * unit);
    set_complex(b, step, BLA_DC, s->dc_coefficient, s->dc_coefficient.exponent);
    set_integer(b, step, BLA_UNIT, unit);
    set_integer(b, step, BLA_GAIN, gain);
    set_integer(b, step, BLA_DC_EXPONENT,
                MAX(s->dc_coefficient.exponent + b->dc_exponent, ZERO_EXPONENT));
    set_integer(b, step, BLA_LENGTH, (int64_t)s->length);
    if (!b->search.limits.carries_drift)
        return;
    const floatexp of_dc = floatexp_add(s->dc_square, floatexp_mul(s->drift, s->dc_coefficient));
    set_complex(b, step, BLA_W_DRIFT, s->drift, -b->dc_exponent);
    set_complex(b, step, BLA_DC_DRIFT, of_dc, s->dc_coefficient.exponent - b->dc_exponent);
}

/* Stores a matrix by rows, scaled by a power of two, and returns that power's exponent. */
static int64_t set_matrix(const table_maker *b, char *step, size_t top, size_t bottom,
                          linear_map m) {
    const int64_t exponent = map_norm(m).exponent;
    const point plain =
        floatexp_point((floatexp){m.plain.x, m.plain.y, m.plain.exponent - exponent});
    const point mirrored =
        floatexp_point((floatexp){m.mirrored.x, m.mirrored.y, m.mirrored.exponent - exponent});
    set_complex(b, step, top, (floatexp){plain.x + mirrored.x, mirrored.y - plain.y, 0}, 0);
    set_complex(b, step, bottom, (floatexp){plain.y + mirrored.y, plain.x - mirrored.x, 0}, 0);
    return exponent;
}

static void set_formula_series(const table_maker *b, char *step, const bla_choice *chosen) {
    const formula_series *s = &chosen->series.general;
    const landing *to = &b->search.orbit.landings[chosen->destination];
    const int64_t unit = MIN(1 - polynomial_strain(s, &b->search.limits).exponent, 256);
    for (size_t k = 1; k < 3; k++)
        set_complex(b, step, BLA_TERMS + 2 * k, s->terms[k - 1], -(int64_t)k * unit);
    set_integer(b, step, BLA_UNIT, unit);
    set_integer(b, step, BLA_GAIN, set_matrix(b, step, BLA_A_TOP, BLA_A_BOTTOM, s->by_w));
    const int64_t of_dc = set_matrix(b, step, BLA_B_TOP, BLA_B_BOTTOM, s->by_dc);
    set_integer(b, step, BLA_DC_EXPONENT,
                b->dc_exponent == ZERO_EXPONENT ? 2 * (int64_t)ZERO_EXPONENT
                                                : MAX(of_dc + b->dc_exponent, ZERO_EXPONENT));
    set_integer(b, step, BLA_LENGTH, (int64_t)s->length);
    set_integer(b, step, BLA_PHASE, to->phase);
    set_integer(b, step, BLA_LOWEST_SLOT, lowest_slot(&b->search, chosen->destination));
    for (size_t i = 0; i < b->search.formula->steps[to->phase].folds; i++) {
        set_complex(b, step, BLA_FOLDS + 2 * i, (floatexp){to->folds.parts[i].significand, 0, 0},
                    0);
        set_integer(b, step, BLA_FOLDS + 2 * i + 1, to->folds.parts[i].exponent);
    }
}

static uint32_t add_step(table_maker *b, const bla_choice *chosen) {
    const bla_search *search = &b->search;
    const landing *to = &search->orbit.landings[chosen->destination];
    char *step = buffer_extend(b->table, step_size(b));
    if (!step)
        return 0;
    memset(step, 0, step_size(b));
    if (search->formula)
        set_formula_series(b, step, chosen);
    else
        set_quadratic_series(b, step, &chosen->series.quadratic);
    set_complex(b, step, BLA_Z, to->z, to->z.exponent);
    set_integer(b, step, BLA_Z_EXPONENT, to->z.exponent);
    if (to != last_landing(&search->orbit))
        set_integer(b, step, BLA_SLOTS,
                    search->first_slot + (int64_t)chosen->destination * POINT_SLOTS +
                        search->rebase_shifts[chosen->destination]);
    if (b->has_margins)
        add_margin(b, to->margin);
    return b->step_count++;
}

/* Replaces the choices in `count` slots with the numbers of new BLA steps. Slots with the same
 * choice are adjacent, and share a step. */
static void add_steps(table_maker *b, uint32_t first, size_t count) {
    const bla_choice *choices = (const void *)b->search.choices.data;
    uint32_t choice = 0, step = 0;
    for (uint32_t *slot = b->search.slots + first; count; count--, slot++) {
        if (*slot != choice)
            step = *slot ? add_step(b, &choices[*slot - 1]) : 0;
        choice = *slot;
        *slot = step;
    }
}

static bool add_orbit(table_maker *b, orbit_span orbit, bool is_critical, slot_range entry,
                      reporter *watcher, failure *why) {
    b->search.orbit = orbit;
    b->search.entry = entry;
    const bool ok = choose_bla_steps(&b->search, is_critical, watcher, why);
    if (ok) {
        add_steps(b, entry.first, entry.count);
        add_steps(b, b->search.first_slot, orbit.count * POINT_SLOTS);
    }
    bla_search_free(&b->search);
    b->search.first_slot += (uint32_t)orbit.count * POINT_SLOTS;
    return ok;
}

/* A relative error moves a pixel by about that share of its distance from the nucleus. Each of a
 * few dozen BLA steps may take its part of a thousandth of a pixel. */
static int32_t tolerance_exponent(const request *req, const view_orbits *orbits) {
    const grid *g = &req->grid;
    const int32_t share = req->engine.skipping == SKIP_FREELY ? -15 : -23;
    const bool is_slow = orbits->critical->count + orbits->centre.count > MANY_LANDINGS;
    const double least = is_slow ? SHARED_REACH : LEAST_REACH;
    const double pixels = MAX(grid_reach(g) / grid_pixel_width(g), least - 1) * orbits->remoteness;
    return MAX(share - ilogb(pixels), -52);
}

/* If the reference orbit runs along a trap, a pixel's distance from the trap is just its difference
 * d. So a trap can remember points from long before d matters to the count, which SKIP_WHILE_CLOSE
 * allows for. */
static double nonlinearity_limit(const request *req, double tolerance) {
    return req->engine.skipping == SKIP_WHILE_CLOSE ? 0x1p-44 : sqrt(sqrt(tolerance));
}

static bool fill_table(table_maker *b, const formula *f, const view_orbits *orbits, bla_table *out,
                       reporter *watcher, failure *why) {
    const int32_t exponent = out->offset_exponent;
    const bool is_julia = orbits->centre.count;
    size_t landings = orbits->centre.count;
    for (uint32_t phase = 0; phase < f->step_count; phase++) {
        landings += orbits->critical[phase].count;
    }
    /* After a rebase, w is of any size: down to that of dc, or in a Julia view its power. */
    const int32_t lowest =
        MIN(is_julia ? (int32_t)formula_degree(f) * (exponent - 32) : exponent - 4, -1);
    const slot_range critical = {(uint32_t)(landings * POINT_SLOTS), (uint32_t)(1 - lowest),
                                 lowest};
    const slot_range start = {critical.first + f->step_count * critical.count, 32, exponent - 30};
    if (landings * POINT_SLOTS + (size_t)f->step_count * critical.count > INT32_MAX / 2)
        return FAIL(why, ESC_ERROR_MEMORY,
                    "the reference orbits are too long for one BLA table; lower --max-iter");
    out->places = (deep_tables){critical, is_julia ? start : critical};

    /* BLA steps follow the slots, and are numbered from the table's start. */
    out->first_step =
        (uint32_t)divide_up((start.first + start.count) * sizeof(uint32_t), step_size(b));
    b->step_count = out->first_step;
    const size_t slots_size = b->step_count * step_size(b);
    TRY(b->search.slots = allocate(1, slots_size, why));
    buffer_extend(&out->table, slots_size);
    report_stage(watcher, "building the BLA table", (double)landings);
    for (uint32_t phase = 0; phase < f->step_count; phase++) {
        const slot_range entry = {critical.first + phase * critical.count, critical.count, lowest};
        TRY(add_orbit(b, orbits->critical[phase], true, entry, watcher, why));
    }
    if (!b->search.formula)
        out->whole = b->search.whole.quadratic;
    if (is_julia)
        TRY(add_orbit(b, orbits->centre, false, start, watcher, why));
    if (b->has_margins) {
        out->margins = b->step_count;
        buffer_append(&out->table, b->margins.data, b->margins.size);
    }
    TRY(buffer_is_whole(&b->margins, why));
    TRY(buffer_is_whole(&out->table, why));
    memcpy(out->table.data, b->search.slots, slots_size);
    return true;
}

/* Keeps a copy in the store: the bla_table struct, and then the table's bytes. */
static void keep_table(orbit_store *store, uint64_t key, const bla_table *built) {
    buffer_free(&store->table);
    store->table_key = key;
    if (built->table.size > MOST_KEPT_BYTES)
        return;
    buffer_append(&store->table, built, sizeof *built);
    buffer_append(&store->table, built->table.data, built->table.size);
    if (store->table.lacked_memory)
        buffer_free(&store->table);
}

static bool recall_table(const orbit_store *store, bla_table *out, failure *why) {
    memcpy(out, store->table.data, sizeof *out);
    out->table = (buffer){0};
    buffer_append(&out->table, store->table.data + sizeof *out, store->table.size - sizeof *out);
    return buffer_is_whole(&out->table, why);
}

/* `out` has its offset_exponent and carries_drift. `wants_drift` learns whether carrying the drift,
 * which makes every BLA step cost more, would let pixels skip further. */
static bool make_table(const request *req, const view_orbits *orbits, bla_format format,
                       reporter *watcher, bla_table *out, bool *wants_drift, failure *why) {
    const double tolerance = ldexp(1, tolerance_exponent(req, orbits));
    const floatexp largest_dc =
        req->is_julia ? FLOATEXP_ZERO : (floatexp){1, 0, out->offset_exponent};
    table_maker b = {.format = format,
                     /* If the orbit stays further from the bailout circle, a pixel reaches the
                      * circle only with a difference that is large enough to show in plain z. */
                     .has_margins = orbits_near_circle(orbits, req, 1.0 / 16),
                     .words = bla_words(&req->formula, out->carries_drift),
                     .dc_exponent = req->is_julia ? ZERO_EXPONENT : out->offset_exponent,
                     .search = {.formula = request_is_quadratic(req) ? NULL : &req->formula,
                                .limits = {tolerance, nonlinearity_limit(req, tolerance),
                                           largest_dc, out->carries_drift},
                                .bailout = req->bailout,
                                .skips = format.skips},
                     .table = &out->table};
    const bool ok = fill_table(&b, &req->formula, orbits, out, watcher, why);
    free(b.search.slots);
    buffer_free(&b.margins);
    *wants_drift = b.search.wants_drift;
    return ok;
}

static uint64_t table_key(const request *req, const view_orbits *orbits, bla_format format,
                          int32_t exponent) {
    char facts[128];
    format_text(facts, sizeof facts, "%d %d %zu %zu %zu %d %d", exponent,
                tolerance_exponent(req, orbits), orbits->critical->count, orbits->centre.count,
                format.word_size, format.has_low_words, req->engine.drift);
    uint64_t key = hash_string(HASH_START, facts);
    for (uint32_t phase = 1; phase < req->formula.step_count; phase++) {
        format_text(facts, sizeof facts, "%zu", orbits->critical[phase].count);
        key = hash_string(key, facts);
    }
    return key;
}

bool build_bla_table(const request *req, const view_orbits *orbits, bla_format format,
                     reporter *watcher, bla_table *out, failure *why) {
    const int32_t exponent = (int32_t)MIN(view_radius(&req->grid).exponent + 1, 0x10000);
    const uint64_t key = table_key(req, orbits, format, exponent);
    if (orbits->store->table.size && orbits->store->table_key == key)
        return recall_table(orbits->store, out, why);

    /* A fine table may serve only to check the usual one. So it must not displace that one, and is
     * the better judge for leaving the drift out. */
    const bool is_usual = req->engine.skipping == SKIP_FREELY;
    bool wants_drift = false;
    *out = (bla_table){.offset_exponent = exponent,
                       .carries_drift = req->engine.drift == DRIFT_CARRIED};
    TRY(make_table(req, orbits, format, watcher, out, &wants_drift, why));
    if (wants_drift && is_usual && req->engine.drift == DRIFT_IF_IT_PAYS) {
        buffer_truncate(&out->table, 0);
        out->carries_drift = true;
        TRY(make_table(req, orbits, format, watcher, out, &wants_drift, why));
    }
    if (is_usual)
        keep_table(orbits->store, key, out);
    return true;
}
