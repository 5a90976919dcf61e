#include "deep/bla_table.h"

#include "deep/series.h"

/* A pixel stops at a point when it is too far from the reference to skip it. Its difference
 * grows as the derivative D does, so what stops it is a large |D / Z|: the point's height. From any
 * point, the places worth skipping to are therefore those higher than all between, up to the first
 * that is higher than the start. Nested periods show up as nested peaks, so these BLA steps follow
 * them without their being looked for. One pass with a stack of falling heights finds them all. */

typedef struct {
    size_t index;
    floatexp height;
    series arrival;     /* from the stack's entry below */
    series candidate;   /* the longest BLA step from here so far */
    size_t destination; /* of that */
    size_t first_slot,
        open_slots; /* the slots, from the first, that no BLA step has been given yet */
    int64_t lowest; /* the exponent of w that the first slot is for */
    size_t slot_count;
    floatexp largest_w; /* that the last slot can meet */
} peak;

typedef struct {
    bla_format format;
    series_limits limits;
    int64_t dc_exponent;
    orbit_span orbit;
    size_t first_point; /* the number that the orbit's Z_0 has in the table */
    buffer *table;
    uint32_t step_count;
    buffer stack;
    bool has_margins;
    buffer margins; /* of each BLA step so far */
} builder;

static void set_integer(const builder *b, char *step, size_t word, int64_t value) {
    const int32_t narrow = (int32_t)value;
    memcpy(step + word * b->format.word_size,
           b->format.word_size == 8 ? (const void *)&value : &narrow, b->format.word_size);
}

/* Stores value / 2^exponent. A part too small to matter would only slow a CPU down, as a denormal.
 */
static void set_complex(const builder *b, char *step, size_t word, floatexp value,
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
            memcpy(step + (BLA_WORDS + i) * sizeof low, &low, sizeof low);
    }
}

static size_t step_size(const builder *b) {
    return BLA_WORDS * b->format.word_size * (b->format.has_low_words ? 2 : 1);
}

static void add_margin(builder *b, size_t destination) {
    const floatexp margin = orbit_margin(&b->orbit, destination, b->limits.bailout);
    const float narrow = (float)margin.x;
    char *words = buffer_extend(&b->margins, MARGIN_WORDS * b->format.word_size);
    if (!words)
        return;
    memcpy(words, b->format.word_size == 8 ? (const void *)&margin.x : &narrow,
           b->format.word_size);
    set_integer(b, words, MARGIN_EXPONENT, margin.exponent);
}

static uint32_t add_step(builder *b, const series *s, size_t destination) {
    char *step = buffer_extend(b->table, step_size(b));
    if (!step)
        return 0;
    memset(step, 0, step_size(b));
    /* The higher terms are of u = v / 2^unit, which is below 1 wherever the BLA step holds. */
    const int64_t unit = MIN(series_radius(s, &b->limits).exponent + 1, 256),
                  gain = s->terms[0].exponent;
    const floatexp z = b->orbit.points[destination];
    for (size_t k = 0; k < 3; k++)
        set_complex(b, step, BLA_TERMS + 2 * k, s->terms[k], gain - (int64_t)k * unit);
    set_complex(b, step, BLA_DC, s->dc_coefficient, s->dc_coefficient.exponent);
    set_complex(b, step, BLA_Z, z, z.exponent);
    set_integer(b, step, BLA_UNIT, unit);
    set_integer(b, step, BLA_GAIN, gain);
    set_integer(b, step, BLA_DC_EXPONENT,
                MAX(s->dc_coefficient.exponent + b->dc_exponent, ZERO_EXPONENT));
    set_integer(b, step, BLA_Z_EXPONENT, z.exponent);
    set_integer(b, step, BLA_LENGTH, s->length);
    set_integer(b, step, BLA_SLOTS,
                destination == b->orbit.length
                    ? 0
                    : (int64_t)((b->first_point + destination) * POINT_SLOTS));
    if (b->has_margins)
        add_margin(b, destination);
    return b->step_count++;
}

/* Gives the candidate the open slots from `from` on. */
static void close_slots(builder *b, peak *p, size_t from) {
    const uint32_t step = from < p->open_slots ? add_step(b, &p->candidate, p->destination) : 0;
    for (; p->open_slots > from && !b->table->lacked_memory; p->open_slots--)
        memcpy(b->table->data + (p->first_slot + p->open_slots - 1) * sizeof step, &step,
               sizeof step);
}

/* How many of a peak's slots, from the first, a BLA step holds for. */
static size_t slots_that_hold(const builder *b, const peak *p, const series *s) {
    const floatexp from_c = floatexp_abs(floatexp_mul(s->dc_coefficient, b->limits.largest_dc));
    const floatexp room = floatexp_add(series_radius(s, &b->limits), floatexp_times(from_c, -1));
    if (room.x <= 0)
        return 0;
    if (floatexp_is_less(p->largest_w, room))
        return p->slot_count;
    /* With its larger part below 2^(e + 1), |w| is below 2^(e + 1.5). */
    const int64_t count = floatexp_times(room, M_SQRT1_2 / 2).exponent - p->lowest + 1;
    return (size_t)MIN(MAX(count, 0), (int64_t)p->slot_count - 1);
}

/* BLA steps are offered in order of length, and each takes the slots that it holds for. */
static void offer(builder *b, peak *p, const series *s, size_t destination) {
    const size_t holds =
        p->open_slots && p->destination != SIZE_MAX ? slots_that_hold(b, p, s) : p->slot_count;
    if (!holds)
        return;
    close_slots(b, p, holds);
    p->candidate = *s;
    p->destination = destination;
}

static peak *top_of(const builder *b) {
    return (peak *)(void *)(b->stack.data + b->stack.size) - 1;
}

static peak new_peak(size_t index, size_t first_slot, size_t slot_count, int64_t lowest,
                     floatexp largest_w) {
    return (peak){.index = index,
                  .destination = SIZE_MAX,
                  .first_slot = first_slot,
                  .open_slots = slot_count,
                  .slot_count = slot_count,
                  .lowest = lowest,
                  .largest_w = largest_w};
}

/* `step` ends at the point `index`. Offers it to the top peak, and on down the stack while those
 * are lower. */
static void arrive(builder *b, series step, size_t index, floatexp height) {
    const bool is_last = index == b->orbit.length;
    for (peak *p = top_of(b);; p--) {
        if (b->format.skips || p->destination == SIZE_MAX)
            offer(b, p, &step, index);
        if ((char *)p == b->stack.data ||
            (!is_last && b->format.skips && floatexp_is_less(height, p->height)))
            break;
        close_slots(b, p, 0);
        if (b->format.skips)
            step = join_series(&p->arrival, b->orbit.points[p->index],
                               orbit_margin(&b->orbit, p->index, b->limits.bailout), &step,
                               &b->limits);
        buffer_truncate(&b->stack, b->stack.size - sizeof *p);
    }
    if (is_last)
        return;
    /* A pixel that has not rebased has |d| <= |Z|, and so |w| <= 3 |Z|^2. */
    const floatexp z = b->orbit.points[index];
    peak next =
        new_peak(index, (b->first_point + index) * POINT_SLOTS, POINT_SLOTS,
                 2 * z.exponent - POINT_SLOTS_BELOW, floatexp_times(floatexp_mul(z, z), 3.1));
    next.height = height;
    next.arrival = step;
    buffer_append(&b->stack, &next, sizeof next);
}

/* `start` is where pixels enter: before the first step, or for a Julia view before Z_0. */
static bool add_orbit(builder *b, const peak *start, size_t first, reporter *watcher,
                      failure *why) {
    floatexp derivative = FLOATEXP_ONE;
    buffer_truncate(&b->stack, 0);
    buffer_append(&b->stack, start, sizeof *start);
    for (size_t n = first; n <= b->orbit.length; n++) {
        if (!buffer_is_whole(&b->stack, why) || !buffer_is_whole(b->table, why) ||
            (n % 4096 == 0 && !report_progress(watcher, 4096, why)))
            return false;
        const floatexp z = b->orbit.points[n];
        arrive(b, single_step(n > 0), n, floatexp_mul(derivative, floatexp_inverse(z)));
        derivative = floatexp_mul(derivative, floatexp_times(z, 2));
    }
    close_slots(b, top_of(b), 0);
    return buffer_is_whole(b->table, why);
}

static series_limits limits_for(const request *req) {
    const grid *g = &req->grid;
    /* A relative error moves a pixel by about that share of its distance from the reference. Each
     * of a few dozen BLA steps may take its part of a thousandth of a pixel. */
    const double pixels = MAX(grid_reach(g) / grid_pixel_width(g), 64),
                 tolerance = 1e-3 / 32 / pixels;
    return (series_limits){tolerance, sqrt(sqrt(tolerance)), req->bailout,
                           req->is_julia ? FLOATEXP_ZERO
                                         : make_floatexp(grid_reach(g) + 1, 0, g->exponent)};
}

/* From any other point, a pixel reaches the circle only with a difference that plain z shows. */
static bool nears_circle(const orbit_span *orbit, double bailout) {
    for (size_t n = 0; orbit->points && n <= orbit->length; n++)
        if (is_near_circle(orbit->points[n], bailout, 1.0 / 16))
            return true;
    return false;
}

bool build_bla_table(const request *req, const view_orbits *orbits, bla_format format,
                     reporter *watcher, bla_table *out, failure *why) {
    const floatexp unbounded = {1, 0, -ZERO_EXPONENT};
    const int32_t exponent =
        (int32_t)MIN(req->grid.exponent + ilogb(grid_reach(&req->grid) + 1) + 1, 0x10000);
    const size_t points = orbits->critical.length + orbits->centre.length + 1;
    /* After a rebase, w is of any size: down to that of dc, or in a Julia view its square. */
    const int32_t lowest = MIN(req->is_julia ? 2 * exponent - 64 : exponent - 4, -1);
    const slot_range critical = {(uint32_t)(points * POINT_SLOTS), (uint32_t)(1 - lowest), lowest};
    const slot_range start = {critical.first + critical.count, 32, exponent - 30};
    builder b = {.format = format,
                 .limits = limits_for(req),
                 .dc_exponent = req->is_julia ? ZERO_EXPONENT : exponent,
                 .orbit = orbits->critical,
                 .table = &out->table,
                 .has_margins = nears_circle(&orbits->critical, req->bailout) ||
                                nears_circle(&orbits->centre, req->bailout)};

    /* BLA steps follow the slots, and are numbered from the table's start. */
    b.step_count =
        (uint32_t)divide_up((start.first + start.count) * sizeof(uint32_t), step_size(&b));
    *out = (bla_table){.places = {critical, req->is_julia ? start : critical},
                       .offset_exponent = exponent,
                       .first_step = b.step_count};
    const size_t slots_size = b.step_count * step_size(&b);
    if (buffer_extend(&out->table, slots_size))
        memset(out->table.data, 0, slots_size);
    report_stage(watcher, "building the BLA table", (double)points);
    peak entry = new_peak(0, critical.first, critical.count, critical.lowest, unbounded);
    bool ok = add_orbit(&b, &entry, 1, watcher, why);
    if (ok && req->is_julia) {
        b.orbit = orbits->centre;
        b.first_point = orbits->critical.length;
        entry = new_peak(0, start.first, start.count, start.lowest, unbounded);
        ok = add_orbit(&b, &entry, 0, watcher, why);
    }
    if (b.has_margins) {
        out->margins = b.step_count;
        buffer_append(&out->table, b.margins.data, b.margins.size);
    }
    ok = ok && buffer_is_whole(&b.margins, why);
    ok = ok && buffer_is_whole(&out->table, why);
    buffer_free(&b.stack);
    buffer_free(&b.margins);
    return ok;
}
