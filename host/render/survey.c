#include "render/survey.h"

#include "base/numbers.h"
#include "base/system.h"
#include "render/arithmetic.h"

#include <math.h>

/* Estimates need none of the reference's care, so they take its formulas with nothing fused. */
typedef double real;
#define FMA(a, b, c) ((a) * (b) + (c))
#include "reference/formulas.h"

/* Its slope is by the first z alone. */
typedef struct {
    complex_real z, c, slope;
} rough_orbit;

static double norm(complex_real z) {
    return z.x * z.x + z.y * z.y;
}

ALWAYS_INLINE void rough_step(const scene *s, rough_orbit *rough) {
    orbit o = {rough->z, {rough->slope}};
    if (s->formula == FORMULA_mandelbrot && s->power == 2)
        mandelbrot(&o, &(map){rough->c, .power = 2, .axes = 1});
    else
        apply_formula(s->formula, &o, &(map){rough->c, .power = s->power, .axes = 1});
    *rough = (rough_orbit){o.z, rough->c, o.slopes[0]};
}

/* The `index`th of side * side points spread over the view, as a column and row. */
static point lattice_place(const grid *g, size_t index, size_t side) {
    const size_t col = index % side, row = index / side;
    return (point){((double)col + 0.5) * g->width / (double)side - 0.5,
                   ((double)row + 0.5) * g->height / (double)side - 0.5};
}

/* Starts at the pixel's own point, which is z_1 of a Mandelbrot orbit and z_0 of a Julia one. */
static rough_orbit rough_start(const scene *s, point spot) {
    const point at = grid_point(&s->grid, spot.x, spot.y);
    const point c = s->is_julia ? scene_julia_constant(s) : at;
    return (rough_orbit){{at.x, at.y}, {c.x, c.y}, {1, 0}};
}

/* An error e in z_k has the effect of moving the pixel by e / |dz_k / dpixel|. */
static double error_gain(const scene *s, rough_orbit o) {
    enum { STEPS = 2048 };
    double sum = norm(o.z), after_one_step = 0;
    for (uint32_t n = 0; n < STEPS; n++) {
        rough_step(s, &o);
        o.slope.x += !s->is_julia;
        if (!(norm(o.z) < 1e4))
            return sqrt(sum);
        sum += (norm(o.z) + norm(o.c)) / fmax(norm(o.slope), 1e-300);
        after_one_step = n ? after_one_step : sum;
        if (norm(o.slope) * sum > 1e40) /* no later step can matter */
            return sqrt(sum);
    }
    /* Rounding hardly moves a pixel out of the inside, unless the first step loses its place. */
    return sqrt(after_one_step);
}

double survey_error_gain(const scene *s) {
    enum { SIDE = 8, POINTS = SIDE * SIDE };
    double gains[POINTS];
    for (size_t i = 0; i < POINTS; i++)
        gains[i] = error_gain(s, rough_start(s, lattice_place(&s->grid, i, SIDE)));
    sort_numbers(gains, POINTS);
    /* Twice the root of the sum of squares, as the errors are not all independent. */
    return 2 * fmax(gains[POINTS * 9 / 10], 1);
}

enum { PROBE_SIDE = 48, PROBE_POINTS = PROBE_SIDE * PROBE_SIDE, STRAGGLERS = PROBE_POINTS / 1000 };
#define UNDECIDED 0.0
#define INSIDE (-1.0)

typedef struct {
    const scene *scene;
    reporter *watcher;
    uint32_t horizon;
    problem deep;               /* if doubles are too coarse */
    double fates[PROBE_POINTS]; /* a count, UNDECIDED or INSIDE */
    uint64_t steps[PROBE_SIDE]; /* spent on each row */
} probe;

/* An orbit whose derivative has all but vanished is being drawn into a cycle. */
static double rough_fate(const scene *s, point spot, uint32_t horizon, uint64_t *steps) {
    rough_orbit o = rough_start(s, spot);
    if (s->is_julia) {
        rough_step(s, &o);
        o.slope = (complex_real){1, 0};
    }
    const double limit = s->bailout * s->bailout;
    uint32_t n = 1;
    for (; n < horizon && norm(o.z) <= limit && !(norm(o.slope) < 1e-16); n++)
        rough_step(s, &o);
    *steps += n;
    return !(norm(o.z) <= limit) ? n : n < horizon ? INSIDE : UNDECIDED;
}

static double deep_fate(const probe *p, point at, uint64_t *steps) {
    const place pixel = {(uint32_t)(at.x + 0.5), (uint32_t)(at.y + 0.5)};
    const pixel_result result = p->deep.reference(&p->deep, pixel, NULL, p->watcher);
    *steps += result.work;
    return result.sample.count;
}

static void probe_row(void *user, size_t row) {
    probe *p = user;
    failure ignored;
    for (size_t i = row * PROBE_SIDE; i < (row + 1) * PROBE_SIDE; i++) {
        if (p->fates[i] != UNDECIDED ||
            (p->horizon >= 1 << 16 && !report_progress(p->watcher, 0, &ignored)))
            continue;
        const point at = lattice_place(&p->scene->grid, i, PROBE_SIDE);
        p->fates[i] = p->deep.reference ? deep_fate(p, at, &p->steps[row])
                                        : rough_fate(p->scene, at, p->horizon, &p->steps[row]);
    }
}

/* No pixel escapes before the reference orbit ends, so that comes first. */
static bool begin_deep_probe(probe *p, orbit_store *store, failure *why) {
    enum { LONGEST_SEARCH = 1 << 22 };
    scene unlimited = *p->scene;
    unlimited.max_iter = LONGEST_SEARCH;
    /* The answer must not depend on these. */
    unlimited.options.values[OPT_NO_SHORTCUTS] = unlimited.options.values[OPT_COLORING] = NULL;
    return pose_problem(find_arithmetic("deep"), &unlimited, store, p->watcher, &p->deep, why);
}

static bool should_look_further(const probe *p) {
    const uint64_t most_steps = 400000000; /* about a second */
    size_t undecided = 0, escapes = 0, late = 0;
    uint64_t steps = 0;
    for (size_t i = 0; i < PROBE_POINTS; i++) {
        undecided += p->fates[i] == UNDECIDED;
        escapes += p->fates[i] > 0;
        late += p->fates[i] > p->horizon / 4.0;
    }
    for (size_t row = 0; row < PROBE_SIDE; row++)
        steps += p->steps[row];
    return undecided > STRAGGLERS && (late > STRAGGLERS || escapes <= STRAGGLERS) &&
           steps < most_steps && p->horizon < UINT32_MAX;
}

/* The next of 1000, 2000, 5000, 10000, ... */
static uint32_t round_limit(double wanted) {
    uint64_t limit = 1000;
    for (uint32_t i = 0; (double)limit < wanted; i++)
        limit = i % 3 == 1 ? limit / 2 * 5 : limit * 2;
    return (uint32_t)MIN(limit, UINT32_MAX);
}

bool survey_max_iter(const scene *s, bool is_deep, orbit_store *store, reporter *watcher,
                     uint32_t *max_iter, failure *why) {
    probe p = {.scene = s, .watcher = watcher, .horizon = 256};
    bool ok = !is_deep || begin_deep_probe(&p, store, why);
    report_stage(watcher, "choosing the iteration limit", 0);
    for (bool looks_further = ok; looks_further; looks_further = ok && should_look_further(&p)) {
        p.deep.max_iter = p.horizon = (uint32_t)MIN((uint64_t)p.horizon * 4, UINT32_MAX);
        parallel_for(PROBE_SIDE, probe_row, &p);
        ok = report_progress(watcher, 0, why);
    }
    problem_free(&p.deep);
    sort_numbers(p.fates, PROBE_POINTS);
    /* The image has pixels nearer the set than any of the probe's, hence the factor. */
    *max_iter = round_limit(3 * p.fates[PROBE_POINTS - 1 - STRAGGLERS]);
    return ok;
}
