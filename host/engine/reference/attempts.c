/* Chooses the attempts of a deep view of a general formula, by trying them on a sample of its
 * pixels. The sample depends on the view alone, so every tile, device and rank makes the same
 * choice. */
#include "base/os/thread.h"
#include "engine/perturbation/general_reference.h"
#include "engine/reference/deep_general.h"

enum { FIRST_SAMPLE = 256, LARGEST_SAMPLE = 8192, PIXELS_A_SAMPLE = 64, MOST_MISSES = 6 };
enum { TABLE_ROOM = 128 << 20 };

/* How soon a pixel is handed to plain steps, as the exponent of its spread, from the quickest way
 * to the most careful. The last also skips less. */
static const double handovers[] = {-33, -26, -19, -12};
enum { CAREFUL = COUNT_OF(handovers) - 1, CAREFUL_TOLERANCE = -44 };

typedef struct {
    pixel_coord pixels[LARGEST_SAMPLE];
    size_t count;
} pixel_list;

typedef struct {
    const request *request;
    kernel_params *params;
    perturbed_view *view;
    reporter *watcher;
    size_t sampled;
    pixel_list pending; /* the sampled pixels that every attempt so far leaves in doubt */
    pixel_list hard, lost;
    /* For the attempt that is being tried: */
    const attempt_view *attempt;
    const pixel_list *tried;
    bool is_doubtful[LARGEST_SAMPLE];
} attempt_search;

static void try_pixel(void *user, size_t index) {
    attempt_search *s = user;
    const pixel_result found =
        attempt_pixel(s->params, s->attempt, s->tried->pixels[index], s->watcher);
    s->is_doubtful[index] = is_in_doubt(found.offset);
}

/* `doubtful` gets those of `tried` that the attempt leaves in doubt. They may be the same list. */
static bool try_attempt(attempt_search *s, const attempt_view *attempt, const pixel_list *tried,
                        pixel_list *doubtful, failure *why) {
    s->attempt = attempt;
    s->tried = tried;
    parallel_for(tried->count, try_pixel, s);
    size_t count = 0;
    for (size_t i = 0; i < tried->count; i++)
        if (s->is_doubtful[i])
            doubtful->pixels[count++] = tried->pixels[i];
    doubtful->count = count;
    return report_progress(s->watcher, 0, why);
}

static attempt_view attempt_with(const attempt_search *s, attempt_view view, size_t care) {
    const request *req = s->request;
    view.constants = (uint32_t)(s->params->routine->doubles.size / sizeof(double));
    view.handover = view.scale + handovers[care];
    view.tolerance = care == CAREFUL ? CAREFUL_TOLERANCE : view.tolerance;
    /* Averages, traps and sums need every point of the orbit. */
    if (request_skips_nothing(req) || s->params->has_statistics || s->view->formula.has_sums)
        view.skip_end = 0;
    return view;
}

/* Adds the quickest attempt that settles nearly all that this reference can, and then the careful
 * one. It adds none if the reference is good for little but itself. */
static bool add_attempts(attempt_search *s, const attempt_view *reference, failure *why) {
    perturbed_view *view = s->view;
    const attempt_view careful = attempt_with(s, *reference, CAREFUL);
    size_t care = s->request->engine.skipping == SKIP_FREELY ? 0 : CAREFUL;
    attempt_view quick = attempt_with(s, *reference, care);
    TRY(try_attempt(s, &quick, &s->pending, &s->hard, why));
    TRY(try_attempt(s, &careful, &s->hard, &s->lost, why));
    const size_t settled = s->pending.count - s->lost.count;
    if (settled < MIN(s->sampled, 2))
        return true;
    while (care < CAREFUL && s->hard.count > s->lost.count + settled / 8) {
        quick = attempt_with(s, *reference, ++care);
        TRY(try_attempt(s, &quick, &s->hard, &s->hard, why));
    }
    if (care < CAREFUL)
        view->attempts[view->attempt_count++] = quick;
    view->attempts[view->attempt_count++] = careful;
    s->pending = s->lost;
    s->view->reference_count++;
    return true;
}

static bool add_reference(attempt_search *s, point place, failure *why) {
    perturbed_view *view = s->view;
    buffer *table = &s->params->table;
    const size_t size = table->size;
    const uint32_t references = s->view->reference_count;
    general_reference made = {.bits = view->bits};
    TRY(add_general_reference(s->request, &view->formula, place, TABLE_ROOM - size, s->watcher,
                              table, &made, why));
    view->bits = made.bits;
    s->view->lacks_room = made.is_cut_short || table->size > TABLE_ROOM;
    report_stage(s->watcher, "trying a reference orbit", 0);
    TRY(add_attempts(s, &made.view, why));
    if (s->view->reference_count == references)
        buffer_truncate(table, size);
    return true;
}

/* Appends the next pixels of the sample to `list`. */
static void sample_up_to(attempt_search *s, size_t count, pixel_list *list) {
    for (; s->sampled < count; s->sampled++) {
        const point at = grid_scatter(&s->request->grid, s->sampled);
        list->pixels[list->count++] = (pixel_coord){(uint32_t)at.x, (uint32_t)at.y};
    }
}

static bool enlarge_sample(attempt_search *s, size_t count, failure *why) {
    const perturbed_view *view = s->view;
    s->hard.count = 0;
    sample_up_to(s, count, &s->hard);
    for (uint32_t i = 0; i < view->attempt_count; i++)
        TRY(try_attempt(s, &view->attempts[i], &s->hard, &s->hard, why));
    memcpy(s->pending.pixels + s->pending.count, s->hard.pixels,
           s->hard.count * sizeof *s->hard.pixels);
    s->pending.count += s->hard.count;
    return true;
}

static bool choose_attempts(attempt_search *s, failure *why) {
    const grid *g = &s->request->grid;
    const size_t pixels = (size_t)g->width * g->height;
    sample_up_to(s, MIN(FIRST_SAMPLE, pixels), &s->pending);
    TRY(add_reference(
        s, (point){grid_middle(g->width) + g->shift.x, grid_middle(g->height) + g->shift.y}, why));
    /* Where one reference does not serve all, there may be small patches that want their own. */
    if (s->pending.count)
        TRY(enlarge_sample(s, MIN(pixels / PIXELS_A_SAMPLE, LARGEST_SAMPLE), why));
    for (size_t misses = 0; misses < MIN(s->pending.count / 2, MOST_MISSES) &&
                            !s->view->lacks_room && s->view->reference_count < MOST_REFERENCES;) {
        const uint32_t before = s->view->reference_count;
        const pixel_coord at = s->pending.pixels[misses];
        const point jitter = grid_jitter(g->jitter, at.col, at.row);
        TRY(add_reference(s, (point){at.col + jitter.x, at.row + jitter.y}, why));
        misses += s->view->reference_count == before;
    }
    return true;
}

bool build_deep_general(const request *req, reporter *watcher, kernel_params *p, failure *why) {
    TRY(p->perturbed = perturbed_view_create(req, why));
    const perturbed_formula *f = &p->perturbed->formula;
    p->finish = p->scalar;
    p->scalar = define_deep_general;
    p->allows_mirror = false;
    p->deep_ends_cycles = p->allows_cycles;
    if (f->obstacle)
        return true;
    p->routine = routine_for(f->finisher, req->channels);
    const buffer *constants[] = {&p->routine->doubles, &routine_for(f->remainders, 0)->doubles};
    for (size_t i = 0; i < COUNT_OF(constants); i++)
        buffer_append(&p->table, constants[i]->data, constants[i]->size);
    TRY(buffer_is_whole(&p->table, why));
    attempt_search *s = allocate(1, sizeof *s, why);
    TRY(s);
    s->request = req;
    s->params = p;
    s->view = p->perturbed;
    s->watcher = watcher;
    const bool ok = choose_attempts(s, why);
    p->perturbed->direct_share = (double)s->pending.count / (double)s->sampled;
    free(s);
    return ok;
}
