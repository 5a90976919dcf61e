#include "engine/probe/sample_check.h"

#include "base/os/thread.h"
#include "engine/probe/finer.h"
#include "engine/probe/precision.h"
#include "engine/reference/period.h"

enum { SURVEYED = 256, ENOUGH_COMPARED = 16, LONGEST_SURVEY = 1 << 24 };

/* Work is counted in scalar steps of z^2 + c in doubles. A device takes such steps some fifty times
 * as fast, so this share of a picture's steps costs about a hundredth of its time. */
#define PICTURE_SHARE 2.5e-4
#define LEAST_BUDGET 1e6
#define MOST_BUDGET 6e7

/* A smooth value that is off by x leaves about that share of such pixels with a wrong count. */
#define NEGLIGIBLE_GAP 0.002
#define NEGLIGIBLE_SHARE 0.004
/* A general formula has only this check to go by, so it gets less room and more work. */
#define GENERAL_STRICTNESS 8
/* An average or a trap may be off by more than STATISTIC_TOLERANCE at no more than STATISTIC_SHARE
 * of the pixels. */
#define STATISTIC_TOLERANCE 0.025
#define STATISTIC_SHARE 0.03

typedef struct {
    pixel_coord at;
    pixel_result got;
    const finer *judge; /* NULL if it is not compared */
    uint64_t limit;     /* the iteration limit for the judge */
    double wrongness;   /* of its count, from 0 to 1 */
    bool has_wrong_statistic;
} sampled_pixel;

typedef struct {
    const request *request;
    kernel_params params;
    reporter *watcher;
    finer direct;
    bool stays_finite, trusts_offsets;
    sampled_pixel pixels[SURVEYED];
    size_t count;
    /* The pixels that have a judge, in the order of their turns. */
    sampled_pixel *assigned[SURVEYED];
    size_t assigned_count;
    size_t first; /* where the group under way starts, in `pixels` or `assigned` */
    double budget;
} sample_check;

static double strictness(const request *req) {
    return req->formula.general ? GENERAL_STRICTNESS : 1;
}

/* Single floats are often wrong on a few pixels in a thousand, which a sample would miss. Where
 * they are, they also differ on several times as many chaotic pixels. So `auto` takes them for a
 * general formula only if a full sample shows no difference at all. */
static bool must_equal_judge(const sample_check *c) {
    return c->request->formula.general && !c->request->engine.arithmetic &&
           c->params.arithmetic == find_arithmetic("f32");
}

static double most_budget(const request *req) {
    return strictness(req) * MOST_BUDGET;
}

static uint64_t longest_survey(const request *req) {
    return req->formula.general ? (uint64_t)(4 * LONGEST_SURVEY / formula_cost(&req->formula))
                                : LONGEST_SURVEY;
}

static void survey_pixel(void *user, size_t index) {
    sample_check *c = user;
    sampled_pixel *p = &c->pixels[c->first + index];
    p->got = c->params.scalar(&c->params, p->at, NULL, c->watcher);
}

/* Kernels skip the cardioid and the bulb, where the definition can take long to settle. */
static void scatter_pixels(sample_check *c) {
    const request *req = c->request;
    const bool skips_bulbs = request_has_bulbs(req) && !c->params.arithmetic->deep.build;
    const size_t most = MIN(SURVEYED, (size_t)req->grid.width * req->grid.height);
    for (size_t i = 0; i < most; i++) {
        const point at = grid_scatter(&req->grid, i);
        if (!skips_bulbs || !period_in_bulbs(grid_point(&req->grid, at.x, at.y)))
            c->pixels[c->count++].at = (pixel_coord){(uint32_t)at.x, (uint32_t)at.y};
    }
}

/* Runs the arithmetic itself on as many pixels as is cheap. Their work tells what the picture will
 * cost, and so sets the check's budget. */
static bool survey(sample_check *c, double least_budget, failure *why) {
    const grid *g = &c->request->grid;
    const double cost =
        formula_cost(&c->request->formula) * (c->params.arithmetic->has_pairs ? 4 : 1);
    const double area = (double)g->width * g->height * (double)c->count / SURVEYED;
    double work = 0;
    while (c->first < c->count &&
           4 * work <= (c->first < ENOUGH_COMPARED ? most_budget(c->request) : c->budget)) {
        const size_t group = MIN(MAX(c->first, 4), c->count - c->first);
        parallel_for(group, survey_pixel, c);
        TRY(report_progress(c->watcher, 0, why));
        for (const size_t end = c->first + group; c->first < end; c->first++)
            work += (double)c->pixels[c->first].got.notes.work * cost;
        const double share = work / (double)c->first * area * PICTURE_SHARE;
        c->budget = fmax(fmin(share, MOST_BUDGET), least_budget);
    }
    c->count = c->first;
    return true;
}

static int longest_first(const void *a, const void *b) {
    const sampled_pixel *first = a, *second = b;
    const uint64_t keys[2][4] = {
        {first->got.count - 1, first->got.notes.work, first->at.row, first->at.col},
        {second->got.count - 1, second->got.notes.work, second->at.row, second->at.col}};
    size_t i = 0;
    while (i + 1 < COUNT_OF(keys[0]) && keys[0][i] == keys[1][i])
        i++;
    return (keys[0][i] < keys[1][i]) - (keys[0][i] > keys[1][i]);
}

/* Picks the pixel to judge at this turn. The pixels are sorted by count, with those that never
 * escaped first. Such a pixel costs the most and shows the least, so that kind gets only every
 * fourth turn. The turns of each kind start with its longest orbit, and then cover it evenly
 * however few are taken. A pixel may come up more than once. */
static sampled_pixel *in_turn(sample_check *c, size_t turn) {
    size_t inside = 0;
    while (inside < c->count && !c->pixels[inside].got.count)
        inside++;
    const bool takes_inside = inside == c->count || (inside && turn % 4 == 0);
    const size_t own_turn = inside % c->count == 0 ? turn
                            : takes_inside         ? turn / 4
                                                   : turn - turn / 4 - 1;
    const double place = fmod(0.6180339887 * (double)own_turn, 1);
    const size_t first = takes_inside ? 0 : inside, end = takes_inside ? inside : c->count;
    return &c->pixels[first + (size_t)(place * (double)(end - first))];
}

/* How many iterations a finer computation will need, if the arithmetic is right. */
static double iterations_of(const sample_check *c, const sampled_pixel *p) {
    const double limit = (double)c->params.max_iter;
    if (p->got.count)
        return (double)p->got.count;
    /* A deep arithmetic's work does not tell how far it went. More bits take longer to repeat. */
    const bool is_known = p->got.notes.is_periodic && !c->params.arithmetic->deep.build;
    return is_known ? fmin(4 * (double)p->got.notes.work, limit) : limit;
}

static double step_work(finer_kind kind, const request *req) {
    const double of_quadratic = kind == FINER_DIRECT ? 24 * step_cost(precise_bits(req)) : 4;
    const double runs = kind == FINER_DIRECT && req->formula.general ? 2 : 1;
    return runs * of_quadratic * formula_cost(&req->formula);
}

/* Whether only direct iteration can judge. A finer table shares the reference orbit, and so cannot
 * show that the orbit ends too soon for a Julia set or a high power. Nor is there a finer table
 * once shortcuts are off or reduced. */
static bool needs_direct(const sample_check *c) {
    const request *req = c->request;
    return !req->formula.general &&
           (req->is_julia || formula_degree(&req->formula) > 2 || req->engine.no_shortcuts ||
            req->engine.skipping != SKIP_FREELY);
}

/* Assigns to `judge` as many pixels as the budget allows, from those that have no judge yet.
 * Returns how many. */
static uint32_t assign(sample_check *c, const finer *judge) {
    const double step = step_work(judge->kind, c->request), limit = (double)c->params.max_iter;
    const bool is_table = judge->kind == FINER_TABLE;
    /* A small picture may overspend, or its few pixels would show nothing. */
    const uint32_t fewest = judge->kind != FINER_DIRECT || needs_direct(c) ? ENOUGH_COMPARED : 0;
    uint32_t assigned = 0;
    double spent = 0;
    for (size_t turn = 0; turn < 2 * c->count; turn++) {
        sampled_pixel *p = in_turn(c, turn);
        const double iterations = iterations_of(c, p);
        const double work = is_table ? 4 * (double)p->got.notes.work : iterations * step;
        if (p->judge || spent + work > (assigned < fewest ? most_budget(c->request) : c->budget))
            continue;
        p->judge = judge;
        p->limit = (uint64_t)fmin(4 * iterations + c->budget / step / 8, limit);
        p->limit = is_table ? c->params.max_iter : MIN(p->limit, c->params.max_iter);
        c->assigned[c->assigned_count++] = p;
        spent += work;
        assigned++;
    }
    return assigned;
}

/* Only what a move of a thousandth of a pixel could not explain counts against the arithmetic. */
static void compare_pixel(const sample_check *c, sampled_pixel *p) {
    const pixel_result right = finer_pixel(p->judge, p->at, p->limit);
    const bool is_same_count = right.count == p->got.count;
    const bool is_same_index = right.channels[CHANNEL_index] == p->got.channels[CHANNEL_index];
    if (must_equal_judge(c) && !(is_same_count && is_same_index)) {
        p->wrongness = 1;
        return;
    }
    /* It may be chaotic, or may need longer. */
    if (!right.count && !right.notes.is_periodic) {
        p->wrongness = finer_outlasts(p->judge, p->at, p->got.count);
        return;
    }
    const bool has_offsets = right.count && p->got.count && c->trusts_offsets;
    const bool has_statistics = is_same_count && c->stays_finite && p->judge->kind != FINER_TABLE;
    const double gap = has_offsets ? smooth_gap(&right, &p->got) : 0;
    const double statistic =
        has_statistics ? statistic_gap(c->request->channels, &right, &p->got) : 0;
    if (is_same_count && gap * strictness(c->request) <= NEGLIGIBLE_GAP &&
        statistic <= STATISTIC_TOLERANCE)
        return;
    const sensitivity near = finer_sensitivity(p->judge, p->at, p->limit, &right);
    if (!near.is_stable)
        return;
    p->has_wrong_statistic = statistic > STATISTIC_TOLERANCE + 2 * near.statistic;
    p->wrongness = !is_same_count && near.keeps_count ? 1 : fmin(fmax(gap - 2 * near.smooth, 0), 1);
}

static void judge_pixel(void *user, size_t index) {
    sample_check *c = user;
    sampled_pixel *p = c->assigned[c->first + index];
    compare_pixel(c, p);
    /* Pairs test for escape by their high parts alone, which cannot split a deep view that lies on
     * the edge between two counts. So MPFR has the last word. */
    if (p->wrongness == 1 && p->judge->kind == FINER_PAIRS && c->params.arithmetic->deep.build) {
        p->judge = &c->direct;
        p->wrongness = 0;
        compare_pixel(c, p);
    }
}

/* A wrong pixel costs five times as much as a right one, so this stops once it has seen a few. */
static bool judge_pixels(sample_check *c, sample_verdict *out, failure *why) {
    enum { FIRST_GROUP = 8, CONVINCING = 4 };
    double counts = 0, statistics = 0;
    for (c->first = 0; c->first < c->assigned_count;) {
        const size_t group = MIN(MAX(3 * c->first, FIRST_GROUP), c->assigned_count - c->first);
        parallel_for(group, judge_pixel, c);
        TRY(report_progress(c->watcher, 0, why));
        for (const size_t end = c->first + group; c->first < end; c->first++) {
            counts += c->assigned[c->first]->wrongness;
            statistics += c->assigned[c->first]->has_wrong_statistic;
        }
        const double judged = (double)c->first;
        const bool fails = counts * strictness(c->request) > NEGLIGIBLE_SHARE * judged ||
                           statistics > STATISTIC_SHARE * judged;
        out->pixels = (uint32_t)c->first;
        out->wrong_share = fails ? fmax(counts, statistics) / judged : 0;
        if (fails && counts + statistics >= CONVINCING)
            break;
    }
    return true;
}

/* Pairs of doubles have 104 good bits. A thousandth of a pixel takes ten, and errors add up. */
static bool pairs_suffice(const request *req) {
    const bool is_anchored = req->grid.shift.x != 0 || req->grid.shift.y != 0;
    return !is_anchored && bits_to_resolve(req, grid_pixel_width(&req->grid), 0) <= 76;
}

static bool compare(sample_check *c, finer judges[2], orbit_store *store, sample_verdict *out,
                    failure *why) {
    const request *req = c->request;
    const bool is_deep = c->params.arithmetic->deep.build;
    const bool are_pairs_finer =
        is_deep ? pairs_suffice(req) : c->params.arithmetic != find_arithmetic("f106");
    const bool is_test_finer = req->formula.general && req->formula.general->test_bits > 180;
    const finer_kind kind = are_pairs_finer && !is_test_finer ? FINER_PAIRS : FINER_DIRECT;
    TRY(finer_open(&judges[0], kind, req, NULL, c->watcher, why));
    const uint32_t assigned = assign(c, &judges[0]);
    if (must_equal_judge(c) &&
        assigned < MIN(SURVEYED, (size_t)req->grid.width * req->grid.height) / 2) {
        out->wrong_share = 1;
        return true;
    }
    /* Where direct iteration is too slow, a finer table still checks everything but the reference
     * orbit. */
    if (is_deep && assigned < ENOUGH_COMPARED && req->engine.skipping == SKIP_FREELY &&
        !req->engine.no_shortcuts && !req->formula.general) {
        TRY(finer_open(&judges[1], FINER_TABLE, req, store, c->watcher, why));
        assign(c, &judges[1]);
    }
    return judge_pixels(c, out, why);
}

/* `pixels` is how many of the picture's the sample stands for. */
static void estimate_work(const sample_check *c, double pixels, sample_verdict *out) {
    const bool is_deep = c->params.arithmetic->deep.build;
    double inside = 0, work = 0, steps = 0;
    for (const sampled_pixel *p = c->pixels; p < c->pixels + c->count; p++) {
        const double own = (double)p->got.notes.work;
        out->all_work += own * pixels / (double)c->count;
        if (p->got.count)
            continue;
        inside++;
        work += own;
        steps += is_deep ? (double)c->params.max_iter : own;
    }
    if (inside == 0)
        return;
    out->inside_work = work * pixels / (double)c->count;
    out->work_an_inside_pixel = work / inside;
    out->steps_an_inside_pixel = steps / inside;
}

bool check_sample(const request *req, const kernel_params *params, bool is_suspect,
                  orbit_store *store, reporter *watcher, sample_verdict *out, failure *why) {
    sample_check *c = allocate(1, sizeof *c, why);
    TRY(c);
    reporter part = {.parent = watcher, .is_silent = true};
    c->request = req;
    c->watcher = &part;
    c->direct = (finer){FINER_DIRECT, req, .watcher = &part};
    c->params = *params; /* which shares the table */
    c->params.finds_periods = true;
    if (!params->arithmetic->deep.build)
        c->params.max_iter = MIN(params->max_iter, longest_survey(req));
    c->stays_finite = stays_finite(params->arithmetic, req);
    /* The smooth value has a pole where |z| is the formula's scale. A general formula's is made in
     * plain doubles even at depth, where it says nothing of the count. */
    c->trusts_offsets = req->formula.general
                            ? !params->perturbed
                            : c->stays_finite && req->bailout >= 1.5 * request_scale(req);
    /* Only direct iteration shows what a deep kernel's skipping does to averages and traps. */
    const bool skips_statistics = params->has_statistics && params->arithmetic->deep.build;
    const double least_budget =
        is_suspect || skips_statistics ? MOST_BUDGET : strictness(req) * LEAST_BUDGET;
    finer judges[2] = {0};
    *out = (sample_verdict){0};
    report_stage(watcher, "checking a sample of pixels", 0);
    scatter_pixels(c);
    const double pixels = (double)req->grid.width * req->grid.height * (double)c->count / SURVEYED;
    bool ok = survey(c, least_budget, why);
    estimate_work(c, pixels, out);
    qsort(c->pixels, c->count, sizeof *c->pixels, longest_first);
    ok = ok && (!c->count || compare(c, judges, store, out, why));
    finer_close(&judges[0]);
    finer_close(&judges[1]);
    free(c);
    return ok;
}
