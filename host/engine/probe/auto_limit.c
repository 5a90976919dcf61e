#include "engine/probe/auto_limit.h"

#include "engine/launch/renderer.h"
#include "engine/probe/error_gain.h"
#include "engine/probe/precision.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Points spread over the view are iterated to ever higher trial limits, called horizons. Each point
 * escapes, is proved to be inside, or stays undecided. As the horizon grows, fewer points are
 * followed, and each stands for a larger share of the view. Work is counted in plain steps and
 * never in seconds, so the answer is the same on every machine. */

enum {
    POINTS = 4096,
    FEWEST_POINTS = 8,
    SCOUTS = 16,
    FIRST_HORIZON = 1024,
    LONGEST_ORBIT = 1 << 26,
    SHORT_HORIZON = 1 << 14,
};
#define STAGE_WORK 1e8
#define TOTAL_WORK 9e8
#define SCOUT_WORK 3e7
#define ORBIT_WORK 1e9
#define NOTABLE_SHARE 0.01

typedef struct {
    uint64_t count;
    double work;
    double share; /* of the view */
} escape;

typedef struct {
    const request *request;
    reporter *watcher;
    const arithmetic *arithmetic;
    kernel_params params;
    bool is_deep;
    double step_work; /* of one of the scalar reference's own steps */
    uint64_t longest_horizon;

    pixel_coord undecided[POINTS];
    size_t undecided_count;
    double undecided_share, escaped_share;
    double point_work; /* the mean work of taking an undecided point to the last horizon */
    double work;
    sample samples[POINTS];
    float upper_counts[POINTS];
    orbit_notes notes[POINTS];
    escape escapes[POINTS];
    size_t escape_count;
} probe;

uint64_t round_limit(double wanted) {
    uint64_t limit = 1000;
    for (uint32_t i = 0; (double)limit < wanted && limit < MAX_LIMIT; i++)
        limit = i % 3 == 1 ? limit / 2 * 5 : limit * 2;
    return limit;
}

/* The share of the view that may wrongly stay black, at a limit that takes `work` to reach. Every
 * pixel that is inside pays for a higher limit, so a costly limit has to gain more. */
static double negligible_share(double work) {
    return 1e-3 * fmin(fmax(work / 5e4, 1), 50);
}

/* Where few pixels escape, those few make the whole picture, so less is negligible. */
static double negligible_here(const probe *p, double work) {
    return negligible_share(work) * fmin(50 * p->escaped_share, 1);
}

/* A line of escaping pixels, as between two bulbs, can be too thin for scattered points to hit. It
 * crosses the middle row or column, which this follows outwards from the centre. */
static point on_the_cross(const grid *g, size_t index) {
    const double outwards = floor((double)index / 4), way = index & 2 ? -outwards - 1 : outwards;
    const point middle = {floor(g->width / 2.0), floor(g->height / 2.0)};
    return index & 1 ? (point){middle.x, middle.y + way} : (point){middle.x + way, middle.y};
}

/* Points in the cardioid and the bulb are inside, however slowly their orbits would show it. */
static bool is_in_bulbs(const probe *p, point at) {
    const request *req = p->request;
    if (!request_has_bulbs(req))
        return false;
    const point c = grid_point(&req->grid, at.x, at.y);
    const double from_cusp = hypot(c.x - 0.25, c.y);
    const double depth =
        fmax(0.25 - hypot(c.x + 1, c.y), (from_cusp - c.x + 0.25) / 2 - from_cusp * from_cusp);
    if (!p->is_deep || fabs(depth) >= 1e-14)
        return depth > 0;
    return precise_bits(req) < 1 << 14 && precise_is_in_bulbs(req, at.x, at.y);
}

static void spread_points(probe *p, point (*place)(const grid *g, size_t index)) {
    const grid *g = &p->request->grid;
    p->undecided_count = 0;
    p->point_work = p->request->formula.general ? p->step_work : 0;
    for (size_t i = 0; i < POINTS; i++) {
        const point at = place(g, i);
        const bool is_in_view = at.x >= 0 && at.x < g->width && at.y >= 0 && at.y < g->height;
        if (is_in_view && !is_in_bulbs(p, at))
            p->undecided[p->undecided_count++] = (pixel_coord){(uint32_t)at.x, (uint32_t)at.y};
    }
    p->undecided_share = (double)p->undecided_count / POINTS;
}

/* No pixel escapes before the reference orbit ends, so the orbit is found first. `*limit` gets the
 * limit that it was followed to. */
static bool find_orbit(probe *p, orbit_store *store, uint32_t *limit, failure *why) {
    const double limbs = (double)precise_bits(p->request) / 64;
    const double step_work =
        (request_is_quadratic(p->request) ? 60 : 400) + 2 * limbs * sqrt(limbs);
    view_orbits orbits;
    /* If the view is growing along the orbit, the orbit will end, and the picture needs all of it
     * anyway. So such an orbit is allowed more work. */
    for (int patience = 1;
         patience == 1 || (patience == 32 && orbits.is_cut_short && orbits.growth > 64);
         patience *= 32) {
        *limit = (uint32_t)fmin(ceil(patience * ORBIT_WORK / step_work), LONGEST_ORBIT);
        const request limited = request_with_limit(p->request, *limit);
        TRY(find_view_orbits(store, &limited, DBL_MANT_DIG, p->watcher, &orbits, why));
    }
    /* Beside an orbit that has not ended, only a small bailout lets pixels escape, so a small table
     * will do. */
    if (orbits.is_cut_short) {
        *limit = MIN(*limit, SHORT_HORIZON);
        p->longest_horizon = *limit;
    }
    return true;
}

static bool prepare_for(probe *p, uint64_t limit, orbit_store *store, failure *why) {
    request limited = request_with_limit(p->request, limit);
    limited.channels = channels_for_limit(0, limit);
    params_free(&p->params);
    TRY(prepare_params(p->arithmetic, &limited, store, p->watcher, &p->params, why));
    p->params.finds_periods = true;
    return true;
}

static bool prepare(probe *p, orbit_store *store, failure *why) {
    uint32_t limit = FIRST_HORIZON;
    if (p->is_deep && !p->request->formula.general)
        TRY(find_orbit(p, store, &limit, why));
    return prepare_for(p, limit, store, why);
}

static planes results_of(probe *p) {
    return (planes){p->samples, {[CHANNEL_upper_count] = p->upper_counts}, .notes = p->notes};
}

static bool iterate_points(probe *p, size_t count, uint64_t horizon, failure *why) {
    /* A general formula's references end at the limit that they were made for. */
    if (p->params.perturbed && horizon > p->params.max_iter)
        TRY(prepare_for(p, horizon, NULL, why));
    kernel_params limited = p->params; /* which shares the table */
    limited.max_iter = horizon;
    renderer *r = renderer_create(NULL, NULL, &limited, p->watcher, why);
    const region points = {.pixels = count, .list = p->undecided};
    const bool ok = r && render_region(r, &points, results_of(p), 0, why);
    renderer_destroy(r);
    for (size_t i = 0; i < count; i++) {
        p->notes[i].work = (uint64_t)((double)p->notes[i].work * p->step_work);
        p->work += (double)p->notes[i].work;
    }
    return ok;
}

/* Sorts the first `count` undecided points by their results, and drops the others. Returns the
 * share of the view that escaped after `late`. */
static double sort_results(probe *p, size_t count, uint64_t late) {
    const planes results = results_of(p);
    const double share = p->undecided_share / (double)count;
    double late_share = 0, work = 0;
    p->undecided_count = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t escaped_at = count_at(&results, i);
        if (escaped_at) {
            p->escapes[p->escape_count++] = (escape){escaped_at, (double)p->notes[i].work, share};
            p->escaped_share += share;
            late_share += escaped_at > late ? share : 0;
        } else if (!p->notes[i].is_periodic) {
            p->undecided[p->undecided_count++] = p->undecided[i];
            work += (double)p->notes[i].work;
        }
    }
    p->undecided_share = share * (double)p->undecided_count;
    p->point_work = work / (double)MAX(p->undecided_count, 1);
    return late_share;
}

/* Whether an orbit that has neither escaped nor repeated may be creeping past a cusp or a neck. */
static bool may_yet_escape(const probe *p, pixel_coord at) {
    const request *req = p->request;
    if (request_is_quadratic(req) && req->is_julia)
        return !precise_is_in_bulbs(req, at.col, at.row);
    return !req->formula.general && !is_chaotic(req, at);
}

/* Escapes can die down and then start again, as in a Julia set whose constant is just outside the
 * Mandelbrot set. So a few points are iterated far ahead. If most of them escape, `*horizon` gets
 * the latest count. Otherwise it gets 0, and the rest of the view stays undecided only if most of
 * those points may yet escape. */
static bool scout_ahead(probe *p, uint64_t *horizon, failure *why) {
    const size_t scouts = MIN(p->undecided_count, SCOUTS);
    const double reach = (double)*horizon * SCOUT_WORK / (SCOUTS * (p->point_work + 1));
    const bool is_worth_it = reach > 4 * (double)*horizon;
    *horizon = 0;
    /* Any view of a Mandelbrot set's edge has a few orbits that are slow to settle. */
    if (!p->request->is_julia && p->undecided_share <= NOTABLE_SHARE) {
        p->undecided_share = 0;
        return true;
    }
    if (is_worth_it)
        TRY(iterate_points(p, scouts, (uint64_t)fmin(reach, (double)p->longest_horizon), why));
    size_t escaped = 0, creeping = 0;
    uint64_t latest = 0;
    const planes results = results_of(p);
    for (size_t i = 0; i < scouts; i++) {
        const uint64_t count = is_worth_it ? count_at(&results, i) : 0;
        const bool repeats = is_worth_it && p->notes[i].is_periodic;
        escaped += count != 0;
        creeping += !count && !repeats && may_yet_escape(p, p->undecided[i]);
        latest = MAX(latest, count);
    }
    if (2 * escaped > scouts)
        *horizon = latest;
    else if (2 * (escaped + creeping) <= scouts)
        p->undecided_share = 0;
    return true;
}

/* Raises the horizon until the view is decided. An undecided share remains only if the probe has
 * given up. */
static bool run_stages(probe *p, failure *why) {
    uint64_t reached = 0, horizon = MIN(FIRST_HORIZON, p->longest_horizon);
    while (horizon && p->undecided_share > negligible_here(p, p->point_work)) {
        const double point_work = p->point_work * (double)horizon / (double)MAX(reached, 1) + 1;
        const double affordable = fmax(STAGE_WORK / point_work, FEWEST_POINTS);
        const size_t count = (size_t)fmin(affordable, (double)p->undecided_count);
        if (horizon == reached || p->work + (double)count * point_work > TOTAL_WORK)
            break;
        TRY(iterate_points(p, count, horizon, why));
        const double late_share = sort_results(p, count, horizon / 4);
        reached = horizon;
        /* Chaotic orbits that stay bounded can never be proved to, and a few escape at any horizon.
         * Those few count for little beside the many that stay. */
        const bool has_died_down =
            p->escape_count &&
            late_share <= fmax(negligible_here(p, p->point_work), p->undecided_share / 16);
        if (has_died_down)
            TRY(scout_ahead(p, &horizon, why));
        else
            horizon = MIN(4 * horizon, p->longest_horizon);
    }
    if (p->escape_count && p->undecided_share <= negligible_share(p->point_work))
        p->undecided_share = 0;
    return true;
}

static int latest_first(const void *a, const void *b) {
    const escape *first = a, *second = b;
    return (first->count < second->count) - (first->count > second->count);
}

/* The count that only a negligible share of the view escapes after. */
static uint64_t late_count(probe *p) {
    qsort(p->escapes, p->escape_count, sizeof *p->escapes, latest_first);
    double share = 0;
    for (size_t i = 0; i < p->escape_count; i++) {
        share += p->escapes[i].share;
        if (share > negligible_here(p, p->escapes[i].work) || i + 1 == p->escape_count)
            return p->escapes[i].count;
    }
    return 0;
}

static bool run_points(probe *p, point (*place)(const grid *g, size_t index), orbit_store *store,
                       failure *why) {
    spread_points(p, place);
    if (p->undecided_count && !p->params.arithmetic)
        TRY(prepare(p, store, why));
    report_stage(p->watcher, "choosing the iteration limit", 0);
    return run_stages(p, why);
}

static bool run_probe(probe *p, orbit_store *store, uint64_t *max_iter, failure *why) {
    TRY(run_points(p, grid_scatter, store, why));
    if (!p->escape_count && p->undecided_share == 0)
        TRY(run_points(p, on_the_cross, store, why));
    /* The image has pixels nearer the set than any of the probe's, hence the factor. */
    *max_iter = round_limit(2 * (double)late_count(p));
    if (p->undecided_share > 0)
        report(p->watcher, ESC_LOG_WARNING,
               "the automatic limit gave up with %.1f%% of the view undecided, and took %" PRIu64
               "; "
               "give a larger --max-iter if too much is drawn as inside",
               100 * p->undecided_share, *max_iter);
    return true;
}

bool choose_max_iter(const request *req, orbit_store *store, reporter *watcher, uint64_t *max_iter,
                     failure *why) {
    probe *p = allocate(1, sizeof *p, why);
    TRY(p);
    /* A tiny picture is probed between its pixels, so that its size hardly matters. */
    request fine =
        request_refined(req, (uint32_t)divide_up(512, MAX(req->grid.width, req->grid.height)));
    /* Nor may the limit depend on the channels or the engine's choices. */
    fine.channels = 0;
    fine.engine = (engine_choices){0};
    p->request = &fine;
    p->watcher = watcher;
    p->longest_horizon = MAX_LIMIT;
    p->is_deep = needs_perturbation(req);
    const bool needs_pairs = req->formula.general && !p->is_deep && is_past_doubles(&fine);
    p->arithmetic = find_arithmetic(p->is_deep ? "deep" : needs_pairs ? "f106" : "f64");
    p->step_work = !req->formula.general ? 1 : formula_cost(&req->formula) * (needs_pairs ? 2 : 1);
    const bool ok = run_probe(p, store, max_iter, why);
    params_free(&p->params);
    free(p);
    return ok;
}
