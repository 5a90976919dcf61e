#include "engine/perturbation/general_reference.h"

#include "engine/perturbation/curvature.h"

#include <stdlib.h>

enum { MOST_ANCHORS = 8, MOST_LEVELS = 30, MOST_DOUBLINGS = 5 };
/* These are all exponents: */
enum {
    CRITICAL_SLOPE = -8,  /* A step this flat is near a critical point. */
    NEW_ANCHOR = -8,      /* Anchors are this far apart, beside the orbit's scale. */
    LOOP_IN_SPREADS = 12, /* An orbit may loop across a gap of this many pixels, */
    LOOP_IN_SCALE = -16,  /* if that is also this small. */
    CHAOTIC_SPREAD = 40,  /* No other pixel is still near an orbit that has spread this far. */
    LEAST_SCALE_EXPONENT = -32,
    SPARE_BITS = 40,
};

/* An earlier state, which pixels may rebase to. */
typedef struct {
    uint32_t position; /* 0 if it is unused */
    mpfr_t state[MOST_STATE];
    linear_step since;
} anchor;

typedef struct {
    const request *request;
    const perturbed_formula *formula;
    general_orbit orbit;
    curvature curvature;
    buffer *records, steps;
    uint32_t position;
    /* The first is the latest at a power of two, which only closes loops. The others are z_0 and
     * the states near critical points. */
    anchor anchors[1 + MOST_ANCHORS];
    uint32_t anchor_count;
    bool wants_anchor;
    mpfr_t gaps[MOST_COORDINATES];
    linear_step step, whole, opening, runs[MOST_LEVELS];
    /* Exponents: the size of the first states, a pixel's width by now, and MPFR's own error. */
    int64_t scale, spread, error;
    bool lacks_bits;
    uint32_t opening_span;
} reference_builder;

static mpfr_srcptr state_now(const reference_builder *b, uint32_t index) {
    return b->orbit.values[b->formula->places.state[index]];
}

static double *last_record(const reference_builder *b) {
    return (double *)(void *)(b->records->data + b->records->size) - b->formula->sizes.record;
}

/* ---- Anchors ---- */

/* Returns false if the variables that are not coordinates differ. */
static bool find_gap(reference_builder *b, const anchor *a, scaled_matrix *gap) {
    const perturbed_sizes *sizes = &b->formula->sizes;
    mpfr_srcptr parts[MOST_COORDINATES];
    TRY(a->position);
    for (uint32_t i = sizes->coordinates; i < sizes->state; i++)
        TRY(mpfr_equal_p(state_now(b, i), a->state[i]));
    for (uint32_t i = 0; i < sizes->coordinates; i++) {
        mpfr_sub(b->gaps[i], state_now(b, i), a->state[i], MPFR_RNDN);
        parts[i] = b->gaps[i];
    }
    matrix_from_mpfr(gap, parts, sizes->coordinates);
    return !isnan(gap->entries[0]);
}

/* An orbit that only lingers near a cycle goes on, as pixels would have no long run to skip. */
static bool closes_loop(const reference_builder *b, const anchor *a, int64_t gap) {
    return a->since.of_state.exponent < 0 &&
           gap <= MIN(MAX(b->spread + LOOP_IN_SPREADS, ZERO_EXPONENT), b->scale + LOOP_IN_SCALE);
}

/* Starts this position's record with its link and its state. Returns whether the orbit loops. */
static bool write_state(reference_builder *b, double *record) {
    const perturbed_sizes *sizes = &b->formula->sizes;
    bool loops = false;
    memset(record, 0, sizes->record * sizeof *record);
    record[RECORD_GAP_EXPONENT] = -NO_EXPONENT;
    for (uint32_t i = b->anchor_count; i-- && !loops;) {
        scaled_matrix gap;
        if (!find_gap(b, &b->anchors[i], &gap))
            continue;
        loops = closes_loop(b, &b->anchors[i], gap.exponent);
        if (!loops && (i == 0 || stored_exponent(gap.exponent) > record[RECORD_GAP_EXPONENT]))
            continue;
        record[RECORD_LINK] = b->anchors[i].position;
        record[RECORD_GAP_EXPONENT] = stored_exponent(gap.exponent);
        memcpy(record + RECORD_GAP, gap.entries, sizes->coordinates * sizeof *record);
    }
    for (uint32_t i = 0; b->position && i < sizes->state; i++)
        record[RECORD_GAP + sizes->coordinates + i] = mpfr_get_d(state_now(b, i), MPFR_RNDN);
    return loops;
}

static void set_anchor(reference_builder *b, anchor *a) {
    a->position = b->position;
    a->since = b->step;
    for (uint32_t i = 0; i < b->formula->sizes.state; i++)
        mpfr_set(a->state[i], value_in_last_step(&b->orbit, b->formula->places.state[i]),
                 MPFR_RNDN);
}

/* No pixel can be perturbed from a point such as the 0 of z^2.5, so the next point stands in. */
static void update_anchors(reference_builder *b, bool is_smooth) {
    for (anchor *a = b->anchors; a < b->anchors + b->anchor_count; a++)
        if (a->position)
            extend_linear_step(&a->since, &b->step, b->formula->sizes.coordinates);
    const bool is_far = last_record(b)[RECORD_GAP_EXPONENT] > (double)(b->scale + NEW_ANCHOR);
    const bool is_only_one = b->anchor_count == 1;
    b->wants_anchor |= is_only_one || (is_far && b->step.of_state.exponent < CRITICAL_SLOPE);
    if (is_smooth && b->wants_anchor && b->anchor_count < COUNT_OF(b->anchors))
        set_anchor(b, &b->anchors[b->anchor_count++]);
    b->wants_anchor &= !is_smooth;
    if (is_smooth && is_power_of_two(b->position))
        set_anchor(b, b->anchors);
}

/* ---- Steps ---- */

static void write_step_values(const reference_builder *b, double *record) {
    const perturbed_formula *f = b->formula;
    double *out = record + RECORD_GAP + f->sizes.coordinates + f->sizes.state;
    for (uint32_t i = f->sizes.state; i < f->recorded_count; i++) {
        mpfr_srcptr value = value_in_last_step(&b->orbit, f->places.recorded[i]);
        const bool is_split = f->has_exponent[i] && mpfr_regular_p(value);
        long exponent = 0;
        *out++ =
            is_split ? mpfr_get_d_2exp(&exponent, value, MPFR_RNDN) : mpfr_get_d(value, MPFR_RNDN);
        if (f->has_exponent[i])
            *out++ = (double)exponent;
    }
}

static void find_jacobians(reference_builder *b) {
    const uint32_t count = b->formula->sizes.coordinates;
    mpfr_srcptr of_state[MOST_COORDINATES * MOST_COORDINATES], of_offset[MOST_COORDINATES * 2];
    for (uint32_t row = 0; row < count; row++) {
        const value_id *places = b->formula->places.jacobians[b->position > 0][row];
        for (uint32_t column = 0; column < count; column++)
            of_state[row * count + column] = value_in_last_step(&b->orbit, places[column]);
        for (uint32_t column = 0; column < 2; column++)
            of_offset[row * 2 + column] = value_in_last_step(&b->orbit, places[count + column]);
    }
    matrix_from_mpfr(&b->step.of_state, of_state, count * count);
    matrix_from_mpfr(&b->step.of_offset, of_offset, count * 2);
}

/* Writes this position's linear step, and each run that it completes. */
static void write_linear_steps(reference_builder *b) {
    const uint32_t count = b->formula->sizes.coordinates, position = b->position;
    const size_t size = LINEAR_SIZE(count);
    double *added = (double *)(void *)buffer_extend(&b->steps, 2 * size * sizeof *added);
    if (!added)
        return;
    memset(added, 0, 2 * size * sizeof *added);
    store_linear_step(&b->step, count, added);
    if (position < FIRST_ALIGNED)
        return;
    const linear_step *later = &b->step;
    uint32_t level = 0;
    for (; (position - FIRST_ALIGNED) >> level & 1; level++) {
        extend_linear_step(&b->runs[level], later, count);
        later = &b->runs[level];
        store_linear_step(later, count, added - (((size_t)2 << level) - 1) * size);
    }
    b->runs[level] = *later;
}

/* Writes the runs that the last position cuts short, so that one step can go round a loop. */
static void write_last_runs(reference_builder *b) {
    const uint32_t count = b->formula->sizes.coordinates, length = b->position - FIRST_ALIGNED;
    const linear_step *later = NULL;
    for (uint32_t level = 0; length >> level; level++) {
        if (!(length >> level & 1))
            continue;
        const size_t span = (size_t)2 << level, first = FIRST_ALIGNED + length / span * span;
        if (later) {
            extend_linear_step(&b->runs[level], later, count);
            store_linear_step(&b->runs[level], count,
                              (double *)(void *)b->steps.data +
                                  (2 * first + span - 1) * LINEAR_SIZE(count));
        }
        later = &b->runs[level];
    }
}

/* MPFR's errors grow as a pixel's width does. They matter once they have grown, and only if they
 * were made where that width had shrunk to near them. */
static void follow_spread(reference_builder *b) {
    const uint32_t count = b->formula->sizes.coordinates;
    const int64_t before = b->spread, bits = mpfr_get_prec(state_now(b, 0));
    int64_t size = ZERO_EXPONENT;
    for (uint32_t i = 0; i < count; i++)
        if (mpfr_regular_p(state_now(b, i)))
            size = MAX(size, mpfr_get_exp(state_now(b, i)));
    if (b->position < 3)
        b->scale = b->position ? MAX(b->scale, size) : size;
    /* An orbit that starts at a fixed point at 0 says nothing of the formula's size. */
    if (b->position == 2 && b->scale < LEAST_SCALE_EXPONENT)
        b->scale = 0;
    if (b->position)
        extend_linear_step(&b->whole, &b->step, count);
    else
        b->whole = b->step;
    b->spread = b->whole.of_offset.exponent + b->request->grid.exponent;
    const bool has_spread = b->position && before > ZERO_EXPONENT && b->spread > ZERO_EXPONENT;
    const int64_t fresh = MAX(size, b->scale) - bits;
    b->error = has_spread ? MAX(b->error + b->spread - before, fresh) : fresh;
    b->lacks_bits |= b->error > MAX(b->spread - SPARE_BITS, fresh + SPARE_BITS);
}

/* Keeps the step that covers all positions so far, if every pixel can take it. */
static void extend_opening(reference_builder *b, const attempt_view *view) {
    const grid *g = &b->request->grid;
    const point offset = grid_offset(g, view->middle_col, view->middle_row);
    const double reach = grid_reach(g) + sqrt(offset.x * offset.x + offset.y * offset.y);
    const int64_t neglected =
        g->exponent + ilogb(reach + 0x1p-20) + b->whole.per_offset.exponent + 2;
    if (b->position > 1 && (double)neglected > view->tolerance)
        return;
    b->opening = b->whole;
    b->opening_span = b->position;
}

/* Returns whether the orbit goes on. */
static bool take_step(reference_builder *b) {
    bool goes_on = true;
    if (b->position)
        goes_on = general_orbit_step(&b->orbit);
    else
        general_orbit_start(&b->orbit);
    write_step_values(b, last_record(b));
    find_jacobians(b);
    const bool is_smooth = bound_step(&b->curvature, &b->orbit, !b->position, &b->step);
    write_linear_steps(b);
    if (b->position)
        update_anchors(b, is_smooth);
    follow_spread(b);
    b->position++;
    return goes_on;
}

static bool follow_reference(reference_builder *b, size_t room, reporter *watcher,
                             general_reference *out, failure *why) {
    const perturbed_sizes *sizes = &b->formula->sizes;
    const size_t most =
        room / sizeof(double) / (sizes->record + 2 * LINEAR_SIZE(sizes->coordinates));
    report_stage(watcher, "computing a reference orbit", (double)MIN(b->request->max_iter, most));
    for (bool goes_on = true; !b->lacks_bits; goes_on = take_step(b)) {
        if (!buffer_extend(b->records, sizes->record * sizeof(double)))
            return OUT_OF_MEMORY(why);
        TRY(b->position % 64 || report_progress(watcher, 64, why));
        out->view.loops = write_state(b, last_record(b)) && goes_on;
        out->view.last = b->position;
        if (b->position)
            extend_opening(b, &out->view);
        /* The last two steps make the smooth value. */
        out->view.skip_end = goes_on ? b->position : MAX(b->position, 2) - 2;
        const bool is_done = !goes_on || out->view.loops || b->position > b->request->max_iter ||
                             (b->position > 3 && b->spread > b->scale + CHAOTIC_SPREAD);
        out->is_cut_short = !is_done && b->position > most;
        if (is_done || out->is_cut_short)
            break;
    }
    return true;
}

/* Appends the linear steps to the records, and completes the view. The last position has no step,
 * but a pixel there may look for one. So the opening takes that place. */
static bool add_steps(reference_builder *b, attempt_view *view, failure *why) {
    const uint32_t count = b->formula->sizes.coordinates;
    double opening[LINEAR_SIZE(MOST_COORDINATES) + TABLE_PADDING] = {0};
    store_linear_step(&b->opening, count, opening);
    TRY(buffer_is_whole(&b->steps, why));
    if (view->loops)
        write_last_runs(b);
    view->steps = (uint32_t)(b->records->size / sizeof(double));
    buffer_append(b->records, b->steps.data, b->steps.size);
    view->opening = (uint32_t)(b->records->size / sizeof(double));
    view->opening_span = b->opening_span;
    buffer_append(b->records, opening, (LINEAR_SIZE(count) + TABLE_PADDING) * sizeof *opening);
    view->scale = (double)b->scale;
    view->noise = (double)(b->scale - mpfr_get_prec(state_now(b, 0)));
    while (view->longest_span + FIRST_ALIGNED < view->last)
        view->longest_span *= 2;
    return buffer_is_whole(b->records, why);
}

static void open_builder(reference_builder *b, point place, mpfr_prec_t bits) {
    derived_orbit_open(&b->orbit, b->formula->reference, b->request, place, bits);
    curvature_open(&b->curvature, b->formula);
    b->anchor_count = 1;
    for (uint32_t i = 0; i < b->formula->sizes.state; i++)
        for (size_t k = 0; k < COUNT_OF(b->anchors); k++)
            mpfr_init2(b->anchors[k].state[i], bits);
    for (uint32_t i = 0; i < b->formula->sizes.coordinates; i++)
        mpfr_init2(b->gaps[i], 53);
}

static void close_builder(reference_builder *b) {
    general_orbit_free(&b->orbit);
    for (uint32_t i = 0; i < b->formula->sizes.state; i++)
        for (size_t k = 0; k < COUNT_OF(b->anchors); k++)
            mpfr_clear(b->anchors[k].state[i]);
    for (uint32_t i = 0; i < b->formula->sizes.coordinates; i++)
        mpfr_clear(b->gaps[i]);
    buffer_free(&b->steps);
    free(b);
}

static attempt_view view_from(const request *req, point place) {
    const grid *g = &req->grid;
    const point c = req->is_julia ? request_julia_constant(req) : grid_point(g, place.x, place.y);
    /* A relative error in a difference moves its pixel by that share of this many. */
    const double pixels = grid_reach(g) / grid_pixel_width(g);
    return (attempt_view){place.x,
                          place.y,
                          g->across.x,
                          g->across.y,
                          g->down.x,
                          g->down.y,
                          (double)g->exponent,
                          .c_x = c.x,
                          .c_y = c.y,
                          .tolerance = -13 - ilogb(MAX(pixels, 256)),
                          .longest_span = 1};
}

bool add_general_reference(const request *req, const perturbed_formula *f, point place, size_t room,
                           reporter *watcher, buffer *table, general_reference *out, failure *why) {
    const size_t start = table->size;
    for (uint32_t doublings = 0;; doublings++, out->bits *= 2) {
        reference_builder *b = allocate(1, sizeof *b, why);
        TRY(b);
        b->request = req;
        b->formula = f;
        b->records = table;
        open_builder(b, place, out->bits);
        out->view = view_from(req, place);
        buffer_truncate(table, start);
        out->view.records = (uint32_t)(start / sizeof(double));
        const bool ok =
            follow_reference(b, room, watcher, out, why) && add_steps(b, &out->view, why);
        const bool lacks_bits = b->lacks_bits;
        close_builder(b);
        TRY(ok);
        if (!lacks_bits || doublings == MOST_DOUBLINGS)
            return true;
    }
}
