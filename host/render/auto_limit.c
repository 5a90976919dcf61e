#include "render/auto_limit.h"

#include "base/system.h"
#include "render/arithmetic.h"
#include "render/precision.h"

#include <math.h>
#include <stdlib.h>

/* Points spread over the view are iterated to ever longer horizons. Each escapes, is proved to be
 * inside, or stays undecided. As the horizon grows, fewer are followed, and each of those stands
 * for a larger share of the view. Work is counted in plain steps and never in seconds, so the
 * answer is the same on every machine. */

enum {
    POINTS = 4096,
    FEWEST_POINTS = 8,
    SCOUTS = 16,
    FIRST_HORIZON = 1024,
    LONGEST_ORBIT = 1 << 22,
    SHORT_HORIZON = 1 << 14,
};
#define STAGE_WORK 1e8
#define TOTAL_WORK 9e8
#define SCOUT_WORK 3e7
#define ORBIT_WORK 1e9

typedef struct {
    uint32_t count;
    double work;
    double share; /* of the view */
} escape;

typedef struct {
    scene scene;
    reporter *watcher;
    problem problem;
    uint32_t longest_horizon;

    place undecided[POINTS];
    size_t undecided_count;
    double undecided_share;
    double point_work; /* that an undecided point took to reach the last horizon */
    double work;
    pixel_result results[POINTS];
    escape escapes[POINTS];
    size_t escape_count;
} probe;

uint32_t round_limit(double wanted) {
    uint64_t limit = 1000;
    for (uint32_t i = 0; (double)limit < wanted; i++)
        limit = i % 3 == 1 ? limit / 2 * 5 : limit * 2;
    return (uint32_t)MIN(limit, UINT32_MAX);
}

/* Of the view, the share that may wrongly stay black at a limit that takes so much work to reach.
 * Every pixel that is inside pays for a higher one, so a costly limit has to gain more. */
static double negligible_share(double work) {
    return 1e-3 * fmin(fmax(work / 5e4, 1), 50);
}

/* Those in the cardioid and the bulb are inside, however slowly their orbits would show it. */
static void spread_points(probe *p, bool is_deep) {
    const scene *s = &p->scene;
    const bool has_bulbs = scene_is_quadratic(s) && !s->is_julia && s->bailout >= 2;
    const bool is_affordable = precise_bits(s) < 1 << 14;
    for (size_t i = 0; i < POINTS; i++) {
        const point at = grid_scatter(&s->grid, i);
        const point c = grid_point(&s->grid, at.x, at.y);
        const double from_cusp = hypot(c.x - 0.25, c.y);
        const double depth =
            fmax(0.25 - hypot(c.x + 1, c.y), (from_cusp - c.x + 0.25) / 2 - from_cusp * from_cusp);
        bool is_inside = has_bulbs && depth > 0;
        if (has_bulbs && is_deep && fabs(depth) < 1e-14)
            is_inside = is_affordable && precise_is_in_bulbs(s, at.x, at.y);
        if (!is_inside)
            p->undecided[p->undecided_count++] = (place){(uint32_t)at.x, (uint32_t)at.y};
    }
    p->undecided_share = (double)p->undecided_count / POINTS;
}

/* No pixel escapes before the reference orbit ends, so that comes first. */
static bool find_orbit(probe *p, orbit_store *store, failure *why) {
    scene *s = &p->scene;
    const double limbs = (double)precise_bits(s) / 64;
    const double step_work = 60 + 2 * limbs * sqrt(limbs);
    view_orbits orbits;
    s->max_iter = (uint32_t)fmin(ceil(ORBIT_WORK / step_work), LONGEST_ORBIT);
    if (!find_view_orbits(store, s, p->watcher, &orbits, why))
        return false;
    /* A view that is growing will end the orbit, and the picture needs all of it anyway. */
    if (orbits.is_cut_short && orbits.growth > 64) {
        s->max_iter = (uint32_t)fmin(ceil(32 * ORBIT_WORK / step_work), LONGEST_ORBIT);
        if (!find_view_orbits(store, s, p->watcher, &orbits, why))
            return false;
    }
    /* Only a small bailout lets pixels escape beside such an orbit, so a small table will do. */
    if (orbits.is_cut_short) {
        s->max_iter = MIN(s->max_iter, SHORT_HORIZON);
        p->longest_horizon = s->max_iter;
    }
    return true;
}

static bool prepare(probe *p, bool is_deep, orbit_store *store, failure *why) {
    /* The answer must not depend on these. */
    p->scene.options.values[OPT_NO_SHORTCUTS] = NULL;
    p->scene.options.values[OPT_COLORING] = NULL;
    if (is_deep && !find_orbit(p, store, why))
        return false;
    const arithmetic *a = find_arithmetic(is_deep ? "deep" : "f64");
    const bool ok = pose_problem(a, &p->scene, store, p->watcher, &p->problem, why);
    p->problem.finds_periods = true;
    return ok;
}

static void iterate_point(void *user, size_t index) {
    probe *p = user;
    p->results[index] = p->problem.reference(&p->problem, p->undecided[index], NULL, p->watcher);
}

static bool iterate_points(probe *p, size_t count, uint32_t horizon, failure *why) {
    p->problem.max_iter = horizon;
    parallel_for(count, iterate_point, p);
    for (size_t i = 0; i < count; i++)
        p->work += (double)p->results[i].work;
    return report_progress(p->watcher, 0, why);
}

/* Sorts the first `count` undecided points by their results, and drops the others. Returns the
 * share of the view that escaped after `late`. */
static double sort_results(probe *p, size_t count, uint32_t late) {
    const double share = p->undecided_share / (double)count;
    double late_share = 0, work = 0;
    p->undecided_count = 0;
    for (size_t i = 0; i < count; i++) {
        const pixel_result *result = &p->results[i];
        if (result->sample.count) {
            p->escapes[p->escape_count++] =
                (escape){result->sample.count, (double)result->work, share};
            late_share += result->sample.count > late ? share : 0;
        } else if (!result->is_periodic) {
            p->undecided[p->undecided_count++] = p->undecided[i];
            work += (double)result->work;
        }
    }
    p->undecided_share = share * (double)p->undecided_count;
    p->point_work = work / (double)MAX(p->undecided_count, 1);
    return late_share;
}

/* Escapes can die down and then start again, as in a Julia set whose constant is just outside the
 * Mandelbrot set. A few points look far ahead, and give the horizon by which many escape, or 0. */
static bool scout_ahead(probe *p, uint32_t *horizon, failure *why) {
    const size_t scouts = MIN(p->undecided_count, SCOUTS);
    const double reach = *horizon * SCOUT_WORK / (SCOUTS * (p->point_work + 1));
    const bool is_worth_it = p->undecided_share > 0.01 && reach > 4.0 * *horizon;
    *horizon = 0;
    if (!is_worth_it)
        return true;
    if (!iterate_points(p, scouts, (uint32_t)fmin(reach, p->longest_horizon), why))
        return false;
    size_t escaped = 0;
    uint32_t latest = 0;
    for (size_t i = 0; i < scouts; i++) {
        escaped += p->results[i].sample.count != 0;
        latest = MAX(latest, p->results[i].sample.count);
    }
    *horizon = 2 * escaped > scouts ? latest : 0;
    return true;
}

/* Ends with no undecided share unless it has given up. */
static bool run_stages(probe *p, uint32_t *reached, failure *why) {
    uint32_t horizon = MIN(FIRST_HORIZON, p->longest_horizon);
    while (p->undecided_share > negligible_share(p->point_work)) {
        const double point_work = p->point_work * horizon / MAX(*reached, 1) + 1;
        const double affordable = fmax(STAGE_WORK / point_work, FEWEST_POINTS);
        const size_t count = (size_t)fmin(affordable, (double)p->undecided_count);
        if (horizon == *reached || p->work + (double)count * point_work > TOTAL_WORK)
            return true;
        if (!iterate_points(p, count, horizon, why))
            return false;
        const double late_share = sort_results(p, count, horizon / 4);
        *reached = horizon;
        /* Chaotic orbits that stay bounded can never be proved so, and a few leak out at any
         * horizon. Those that do count for little beside the many that stay. */
        const bool has_died_down =
            p->escape_count &&
            late_share <= fmax(negligible_share(p->point_work), p->undecided_share / 16);
        if (!has_died_down)
            horizon = (uint32_t)MIN(4 * (uint64_t)horizon, p->longest_horizon);
        else if (!scout_ahead(p, &horizon, why))
            return false;
        if (!horizon)
            break;
    }
    p->undecided_share = 0;
    return true;
}

static int latest_first(const void *a, const void *b) {
    const escape *first = a, *second = b;
    return (first->count < second->count) - (first->count > second->count);
}

/* The count that only a negligible share of the view escapes after. */
static uint32_t late_count(probe *p) {
    qsort(p->escapes, p->escape_count, sizeof *p->escapes, latest_first);
    double share = 0;
    for (size_t i = 0; i < p->escape_count; i++) {
        share += p->escapes[i].share;
        if (share > negligible_share(p->escapes[i].work) || i + 1 == p->escape_count)
            return p->escapes[i].count;
    }
    return 0;
}

static bool run_probe(probe *p, bool is_deep, orbit_store *store, uint32_t *max_iter,
                      failure *why) {
    uint32_t reached = 0;
    spread_points(p, is_deep);
    if (p->undecided_count && !prepare(p, is_deep, store, why))
        return false;
    report_stage(p->watcher, "choosing the iteration limit", 0);
    if (!run_stages(p, &reached, why))
        return false;
    /* The image has pixels nearer the set than any of the probe's, hence the factor. */
    *max_iter = round_limit(2.0 * late_count(p));
    if (p->undecided_share > 0)
        report(p->watcher, ESC_LOG_WARNING,
               "the automatic limit gave up with %.1f%% of the view undecided, and took %u; "
               "give a larger --max-iter if too much is drawn as inside",
               100 * p->undecided_share, *max_iter);
    return true;
}

bool choose_max_iter(const scene *s, orbit_store *store, reporter *watcher, uint32_t *max_iter,
                     failure *why) {
    probe *p = allocate(1, sizeof *p, why);
    if (!p)
        return false;
    /* A tiny picture is probed between its pixels, so that its size hardly matters. */
    p->scene = scene_refined(s, (uint32_t)divide_up(512, MAX(s->grid.width, s->grid.height)));
    p->watcher = watcher;
    p->longest_horizon = UINT32_MAX;
    const bool ok = run_probe(p, needs_perturbation(s), store, max_iter, why);
    problem_free(&p->problem);
    free(p);
    return ok;
}
