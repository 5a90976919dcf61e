#include "engine/strategy/tutorial.h"

#include "base/os/system.h"
#include "base/os/thread.h"
#include "engine/launch/plan.h"
#include "engine/reference/arithmetic.h"
#include "tutorial/reference.h"

#include <stdlib.h>

const tutorial_step tutorial_steps[TUTORIAL_STEPS] = {
    {"1_pixel", "tutorial/1_pixel.cl", ITEM_A_PIXEL},
    {"2_long", "tutorial/2_long.cl", ITEM_A_PIXEL_IN_PASSES},
    {"3_short", "tutorial/3_short.cl", RESIDENT_ITEMS},
    {"4_persistent", "tutorial/4_persistent.cl", RESIDENT_ITEMS_WITH_COUNTER},
    {"5_unchecked", "tutorial/5_unchecked.cl", RESIDENT_ITEMS_WITH_COUNTER},
    {"6_rounds", "tutorial/6_rounds.cl", RESIDENT_ITEMS_WITH_COUNTER},
    {"7_vectors", "tutorial/7_vectors.cl", RESIDENT_ITEMS_WITH_COUNTER},
};

/* These kernels cannot stop within a pixel, so one pixel must fit a launch. */
enum { MOST_ITERATIONS = 1000000, MOST_PIXELS = 1 << 26, PASS_LENGTH = 64, GPU_GROUP = 64 };

program_spec tutorial_program(const tutorial_step *step) {
    return (program_spec){{step->file}, .kernel_name = "mandelbrot"};
}

typedef struct {
    const f32_view *view;
    const tutorial_scene *scene;
    cl_float2 *points;
} row_work;

/* The points are computed as the f32 arithmetic computes them, so the tutorial's counts match those
 * of f32. */
static void prepare_row(void *user, size_t row) {
    const row_work *w = user;
    const f32_view *view = w->view;
    const float v = (float)row - view->middle_row;
    for (uint32_t col = 0;
         col < w->scene->width && report_progress(w->scene->watcher, 0, &(failure){0}); col++) {
        const float u = (float)col - view->middle_col;
        const size_t at = row * w->scene->width + col;
        float *c = w->points[at].s;
        c[0] = view->centre_x[0] +
               fmaf(u, view->across_x[0], fmaf(v, view->down_x[0], view->centre_x[1]));
        c[1] = view->centre_y[0] +
               fmaf(u, view->across_y[0], fmaf(v, view->down_y[0], view->centre_y[1]));
        w->scene->right[at] = reference_count(c[0], c[1], w->scene->max_iter);
    }
}

static bool upload_points(tutorial_scene *t, const kernel_params *params, failure *why) {
    row_work work = {&params->view.f32, t, allocate(t->pixels, sizeof(cl_float2), why)};
    TRY(work.points);
    parallel_for(params->height, prepare_row, &work);
    bool ok = report_progress(t->watcher, 0, why);
    ok = ok &&
         queue_write(t->device->queues, t->points, work.points, t->pixels * sizeof(cl_float2), why);
    free(work.points);
    return ok;
}

bool tutorial_open(tutorial_scene *t, device *d, const kernel_params *params, reporter *watcher,
                   failure *why) {
    const size_t pixels = (size_t)params->width * params->height;
    *t = (tutorial_scene){d, watcher, (uint32_t)pixels, params->width,
                          .max_iter = (uint32_t)params->max_iter};
    if (params->arithmetic != find_arithmetic("f32") || !formula_is_quadratic(&params->formula) ||
        params->view.f32.is_julia || params->view.f32.bailout_squared != 65536)
        return REFUSE(
            why,
            "the tutorial's kernels draw only the Mandelbrot set, in f32, with a bailout of 256");
    if (params->max_iter > MOST_ITERATIONS || pixels > MOST_PIXELS)
        return REFUSE(why, "the tutorial's kernels take a --max-iter of at most %d, and %d pixels",
                      MOST_ITERATIONS, MOST_PIXELS);
    TRY(t->right = allocate(pixels, sizeof *t->right, why));
    TRY(t->got = allocate(pixels, sizeof *t->got, why));
    TRY(device_open(d, why));
    TRY(t->points = device_allocate(d, pixels * sizeof(cl_float2), NULL, why));
    TRY(t->orbits = device_allocate(d, pixels * sizeof(cl_float2), NULL, why));
    TRY(t->counts = device_allocate(d, pixels * sizeof(cl_uint), NULL, why));
    TRY(t->counter = device_allocate(d, sizeof(cl_uint), NULL, why));
    return upload_points(t, params, why);
}

void tutorial_close(tutorial_scene *t) {
    free(t->right);
    free(t->got);
    device_release(&t->points);
    device_release(&t->orbits);
    device_release(&t->counts);
    device_release(&t->counter);
}

/* As many work-items as the device can hold at once. */
static size_t resident_items(const device *d) {
    return (size_t)d->compute_units * (d->is_cpu ? 1 : MAX(6 * d->unit_lanes, GPU_GROUP));
}

/* As many pixels as keep a launch short, even if none of them escapes. */
static uint32_t pixels_a_launch(const tutorial_scene *t) {
    const device *d = t->device;
    const double steps = d->compute_units * (d->is_cpu ? 2e7 : 2e9);
    /* Some drivers end a work-item's loops after `max_loop_trips`, and one work-item may take every
     * pixel. */
    const double allowed = d->max_loop_trips ? d->max_loop_trips / 2.0 : steps;
    return (uint32_t)fmin(fmax(allowed / t->max_iter, 1), t->pixels);
}

static bool launch_and_count(const tutorial_scene *t, const launch *l, render_stats *stats,
                             failure *why) {
    double seconds = 0;
    TRY(queue_launch(t->device->queues, l, &seconds, why));
    add_launches(stats, &(render_stats){.launches = 1, .kernel_seconds = seconds});
    return report_progress(t->watcher, 0, why);
}

static bool run_pixels(const tutorial_scene *t, const tutorial_step *step,
                       const built_kernel *built, cl_uint first, cl_uint end, render_stats *stats,
                       failure *why) {
    const device *d = t->device;
    cl_uint done = 0, until = 0;
    kernel_argument arguments[] = {
        {&t->points, sizeof(cl_mem)}, {&t->counts, sizeof(cl_mem)},    {&first, sizeof first},
        {&end, sizeof end},           {&t->max_iter, sizeof(cl_uint)}, {&t->orbits, sizeof(cl_mem)},
        {&done, sizeof done},         {&until, sizeof until}};
    const bool is_resident =
        step->launch == RESIDENT_ITEMS || step->launch == RESIDENT_ITEMS_WITH_COUNTER;
    /* llvmpipe runs work-items as the lanes of a vector. An unused lane would never leave a loop
     * that waits for the counter, so it needs whole groups. */
    const bool is_alone = is_resident && natural_shape(d) == SHAPE_CPU;
    const size_t group = is_alone ? 1 : MIN(GPU_GROUP, built->max_group);
    const size_t items = is_resident ? MIN(resident_items(d), end - first) : end - first;
    launch l = {built->kernel,  arguments,         5, divide_up(items, group) * group,
                .group = group, .name = step->name};
    switch (step->launch) {
    case ITEM_A_PIXEL:
    case RESIDENT_ITEMS:
        break;
    case ITEM_A_PIXEL_IN_PASSES:
        l.argument_count = COUNT_OF(arguments);
        for (until = PASS_LENGTH; until < t->max_iter; done = until, until += PASS_LENGTH)
            TRY(launch_and_count(t, &l, stats, why));
        break;
    case RESIDENT_ITEMS_WITH_COUNTER:
        arguments[l.argument_count++] = (kernel_argument){&t->counter, sizeof(cl_mem)};
        TRY(queue_write(t->device->queues, t->counter, &(cl_uint){0}, sizeof(cl_uint), why));
        break;
    }
    return launch_and_count(t, &l, stats, why);
}

bool tutorial_run(tutorial_scene *t, const tutorial_step *step, render_stats *stats, failure *why) {
    const program_spec program = tutorial_program(step);
    const size_t size = t->pixels * sizeof *t->got;
    const built_kernel *built = get_kernel(t->device, &program, t->watcher, why);
    TRY(built);
    memset(t->got, UNWRITTEN, size); /* so that a pixel that is left out shows */
    TRY(queue_write(t->device->queues, t->counts, t->got, size, why));
    /* A pass is short by itself, so it can take the whole picture. */
    const uint32_t most = step->launch == ITEM_A_PIXEL_IN_PASSES ? 1 << 20 : pixels_a_launch(t);
    *stats = (render_stats){.started = now()};
    for (uint32_t first = 0; first < t->pixels; first += most)
        TRY(run_pixels(t, step, built, first, MIN(first + most, t->pixels), stats, why));
    TRY(queue_read(t->device->queues, t->counts, t->got, size, why));
    stats->ended = now();
    for (uint32_t i = 0; i < t->pixels; i++)
        if (t->got[i] != t->right[i])
            return FAIL(why, ESC_ERROR_MISMATCH,
                        "column %u, row %u: count %u, but the reference has %u", i % t->width,
                        i / t->width, t->got[i], t->right[i]);
    return true;
}
