#include "engine/probe/self_check.h"

#include "base/os/system.h"
#include "base/text.h"
#include "engine/reference/compare.h"
#include "engine/reference/packed_point.h"
#include "engine/reference/proof.h"

#include <math.h>

#define SEAHORSE "-0.743643887037158704752191506114774", "0.131825904205311970493132056385139"

typedef enum {
    TRIAL_SCALED,   /* Its place and its bailout follow the formula's scale. */
    TRIAL_ABSOLUTE, /* They do not. */
    TRIAL_PROVED,   /* Its squares are first tried by a proof. */
} trial_kind;

typedef struct {
    view_spec view;
    uint32_t max_iter;
    uint32_t most_work; /* in a launch */
    trial_kind kind;
} self_trial;

static bool check_pixels(device *d, const plan *p, const kernel_params *params, const region *area,
                         const orbit_start *starts, reporter *watcher, failure *why) {
    planes got = {0};
    renderer *r = renderer_create(d, p, params, watcher, why);
    bool ok = r && planes_allocate(&got, area->pixels, params->channels, why);
    got.starts = starts;
    if (ok && params->keeps_z)
        ok = (got.last_z = allocate_pages(area->pixels * sizeof *got.last_z, why));
    if (ok)
        planes_fill(got, area->pixels, UNWRITTEN);
    ok = ok && render_region(r, area, got, 0, why);
    ok = ok && check_planes(params, area, got, watcher, why);
    for (size_t i = 0; ok && i < renderer_describe(r).kernel_count; i++)
        renderer_describe(r).kernels[i]->was_tried = true;
    planes_free(&got);
    renderer_destroy(r);
    return ok;
}

bool check_plan(device *d, const plan *p, const kernel_params *params, reporter *watcher,
                failure *why) {
    const region whole = region_of_rows(params->width, 0, params->height);
    return check_pixels(d, p, params, &whole, NULL, watcher, why);
}

bool check_request(device *d, const plan *p, const request *req, const kernel_params *params,
                   reporter *watcher, failure *why) {
    if (!params->takes_points)
        return check_plan(d, p, params, watcher, why);
    const region whole = region_of_rows(params->width, 0, params->height);
    orbit_start *starts = allocate_pages(whole.pixels * sizeof *starts, why);
    TRY(starts);
    for (size_t i = 0; i < whole.pixels; i++) {
        const pixel_coord at = region_pixel(&whole, i);
        const packed_point own = pack_point(p->arithmetic, grid_point(&req->grid, at.col, at.row));
        starts[i] = req->is_julia
                        ? (orbit_start){pack_point(p->arithmetic, request_julia_constant(req)), own}
                        : (orbit_start){.c = own};
    }
    const bool ok = check_pixels(d, p, params, &whole, starts, watcher, why);
    free(starts);
    return ok;
}

static void call_for_same_kernel(kernel_params *tiny, const kernel_params *real) {
    tiny->channels = real->channels;
    tiny->takes_points = real->takes_points;
    tiny->keeps_z = real->keeps_z;
    tiny->has_wide_counts = real->has_wide_counts;
    tiny->allows_unchecked &= real->allows_unchecked;
    tiny->allows_halving &= real->allows_halving;
    tiny->uses_margins = real->uses_margins;
    tiny->deep_ends_cycles = real->deep_ends_cycles;
}

enum { VIEW_NUMBERS = 5 };

/* The trials suit z^2 + c. A constant factor makes the same set at another size. */
static view_spec scaled_view(view_spec view, double scale, char text[][NUMBER_TEXT_SIZE]) {
    const char **numbers[VIEW_NUMBERS] = {&view.re, &view.im, &view.radius, &view.julia_re,
                                          &view.julia_im};
    for (size_t i = 0; i < VIEW_NUMBERS && scale != 1; i++) {
        if (!*numbers[i])
            continue;
        format_number(scale * decimal_value(*numbers[i]), text[i]);
        *numbers[i] = text[i];
    }
    return view;
}

/* The trial's request is of the same kind as the renderer's. */
static bool run_trial(const renderer_info *r, const self_trial *t, failure *why) {
    const kernel_params *real = r->params;
    const double scale = t->kind == TRIAL_ABSOLUTE ? 1 : formula_scale(&real->formula, 0);
    char numbers[VIEW_NUMBERS][NUMBER_TEXT_SIZE];
    const view_spec view = scaled_view(t->view, scale, numbers);
    const request like = {
        .formula = real->formula,
        .bailout = scale * MIN(r->plan->arithmetic->default_bailout, 4),
        .max_iter = t->max_iter,
        .channels = real->channels,
        .stripe_density = real->stripe_density,
        .engine = {.no_shortcuts = !real->has_shortcuts,
                   .drift = real->carries_drift ? DRIFT_CARRIED : DRIFT_LEFT_OUT}};
    reporter watcher = {.parent = r->watcher};
    kernel_params tiny = {0};
    plan p = *r->plan;
    p.most_work = MIN(p.most_work, t->most_work);
    const request *req = request_create(&like, &view, why);
    request sampled = req ? *req : like;
    sampled.grid.jitter = real->jitter;
    bool ok = req && prepare_params(p.arithmetic, &sampled, NULL, &watcher, &tiny, why);
    if (ok && t->kind == TRIAL_PROVED)
        ok = add_proof(req, SMALLEST_SQUARE, &tiny, why);
    if (tiny.proof)
        call_for_same_kernel(tiny.proof, real->proof);
    call_for_same_kernel(&tiny, real);
    if (tiny.periods && real->periods) {
        call_for_same_kernel(tiny.periods, real->periods);
    } else {
        free(tiny.periods);
        tiny.periods = NULL;
    }
    ok = ok && check_request(r->device, &p, req, &tiny, &watcher, why);
    params_free(&tiny);
    request_destroy(req);
    return ok;
}

/* Only its own view is known to show anything of a general formula. This takes a few of its pixels,
 * as far as is cheap. */
static bool try_own_view(const renderer_info *r, failure *why) {
    enum { PIXELS = 61, WORK = 1 << 26 };
    pixel_coord places[PIXELS];
    const region area = {.pixels = PIXELS, .list = places};
    kernel_params limited = *r->params;
    limited.max_iter =
        MIN(limited.max_iter, (uint64_t)(WORK / (PIXELS * formula_cost(&limited.formula))));
    for (size_t i = 0; i < PIXELS; i++) {
        const point at = grid_scatter(&(grid){.width = limited.width, .height = limited.height}, i);
        places[i] = (pixel_coord){(uint32_t)at.x, (uint32_t)at.y};
    }
    return check_pixels(r->device, r->plan, &limited, &area, NULL,
                        &(reporter){.parent = r->watcher}, why);
}

/* The first trial has pixels that end at once, late and never, and launches so short that orbits
 * are saved and resumed. The others have counts that turn on the last bit of many steps: on the
 * unit circle every formula multiplies an error at each step, and near the Mandelbrot set's edge
 * orbits are long and chaotic. The sides are prime, to straddle vectors. */
static bool run_plain_trials(const renderer_info *r, failure *why) {
    const arithmetic *a = r->plan->arithmetic;
    /* A fixed-point word has about four bits before the point, and a float's significand none. */
    const int float_bits = a->has_pairs ? 48 : a->word_bits == 32 ? 24 : 53;
    const double last_place = ldexp(1, !is_fixed_point(a) ? -float_bits : 4 - (int)a->word_bits);
    char near[NUMBER_TEXT_SIZE], far[NUMBER_TEXT_SIZE], c[NUMBER_TEXT_SIZE];
    format_number(8 * last_place, near);
    format_number(64 * last_place, far);
    format_number(2.5 * last_place, c);
    const self_trial trials[] = {
        {{"-0.5", "0.1", "1.1", .width = 29, .height = 23}, 150, 100, TRIAL_SCALED},
        {{"0.6", "0.8", near, c, c, .width = 17, .height = 13, .degrees = 50},
         300,
         UINT32_MAX,
         TRIAL_SCALED},
        {{SEAHORSE, far, .width = 13, .height = 11}, 4000, UINT32_MAX, TRIAL_SCALED},
    };
    const bool is_quadratic = formula_is_quadratic(&r->params->formula);
    if (r->params->routine)
        return run_trial(r, trials, why) && (r->params->takes_points || try_own_view(r, why));
    for (size_t i = 0; i < COUNT_OF(trials) - !is_quadratic; i++)
        TRY(run_trial(r, &trials[i], why));
    return true;
}

static bool run_deep_trials(const renderer_info *r, failure *why) {
    /* A view along the unit circle's tangent, so thin that a difference's last bits decide which
     * side of the circle a pixel is on. */
    static const double tangent[] = {-0.8, 0.6e-15, 0.6, 0.8e-15};
    static const self_trial trials[] = {
        {{"0", "1", "1e-30", .width = 29, .height = 23}, 88, 100, TRIAL_SCALED},
        {{"0.6", "0.8", "1e-30", "0", "0", .width = 17, .height = 13, .transform = tangent},
         300,
         UINT32_MAX,
         TRIAL_SCALED},
        {{SEAHORSE, "1e-15", .width = 13, .height = 11}, 4000, UINT32_MAX, TRIAL_SCALED},
        /* Its first point is on the bailout circle. */
        {{"2.4", "3.2", "1e-30", .width = 7, .height = 5}, 9, UINT32_MAX, TRIAL_ABSOLUTE},
    };
    for (size_t i = 0; i < COUNT_OF(trials); i++)
        TRY(run_trial(r, &trials[i], why));
    return true;
}

/* A minibrot of period 35. */
static bool run_period_trials(const renderer_info *r, failure *why) {
    static const self_trial minibrot = {{"3.1920663282199379704631535673536e-11",
                                         "1.0000000000165736626019828846043", "7e-24", .width = 47,
                                         .height = 37},
                                        35 * 500,
                                        200,
                                        TRIAL_SCALED};
    return run_trial(r, &minibrot, why);
}

/* The edge of a bulb of period 3, a Julia set whose inside is in many pieces, and a view that has
 * an edge in any formula. */
static bool run_proof_trials(const renderer_info *r, failure *why) {
    static const self_trial trials[] = {
        {{"-0.12", "0.83", "0.02", .width = 83, .height = 67}, 700, 200, TRIAL_PROVED},
        {{"0.2", "0.3", "0.5", .width = 83, .height = 67}, 100, UINT32_MAX, TRIAL_PROVED},
        {{"0.1", "0.1", "0.5", "-0.12", "0.74", .width = 83, .height = 67},
         300,
         UINT32_MAX,
         TRIAL_PROVED},
    };
    for (size_t i = 0; i < COUNT_OF(trials); i++)
        TRY(run_trial(r, &trials[i], why));
    return true;
}

typedef bool trial_runner(const renderer_info *r, failure *why);

static bool check_kernel(const renderer_info *r, built_kernel *kernel, trial_runner *run_trials,
                         failure *why) {
    const arithmetic *a = r->plan->arithmetic;
    if (kernel->has_passed)
        return true;
    const bool ok = run_trials(r, why);
    if (ok && kernel->was_tried) {
        record_pass(kernel);
    } else if (ok) {
        report(r->watcher, ESC_LOG_WARNING, "no self-check suits this %s kernel; use --verify",
               a->name);
    } else if (why->status == ESC_ERROR_MISMATCH) {
        prefix_failure(why, "its %s kernel failed a self-check", a->name);
    }
    return ok;
}

/* A kernel's results can be checked only after they have passed through the later kernels, so the
 * last kernel is checked first. */
bool self_check(renderer *r, failure *why) {
    static trial_runner *const from_last[] = {run_plain_trials, run_deep_trials, run_period_trials};
    const renderer_info info = renderer_describe(r);
    const bool has_proof = info.kernel_count && info.params->proof;
    for (size_t i = 0; i < MIN(info.kernel_count - has_proof, COUNT_OF(from_last)); i++)
        TRY(check_kernel(&info, info.kernels[info.kernel_count - 1 - i],
                         info.params->perturbed ? try_own_view : from_last[i], why));
    return !has_proof || check_kernel(&info, info.kernels[0], run_proof_trials, why);
}
