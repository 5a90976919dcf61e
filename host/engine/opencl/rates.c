#include "engine/opencl/rates.h"

#include "base/cache.h"
#include "base/os/system.h"
#include "base/text.h"
#include "engine/opencl/program.h"

#include <math.h>
#include <string.h>

typedef enum { PLAIN_F32, FUSED_F32, FUSED_F64, KINDS } rate_kind;

enum { OPERATIONS_A_STEP = 64, MOST_STEPS = 1 << 15, REPEATS = 3 };
#define ENOUGH_SECONDS 1e-3

typedef struct {
    device *device;
    const built_kernel *kernel;
    cl_mem out;
    size_t items, group;
} stopwatch;

typedef struct {
    double wall, event;
} spin_timing;

/* Takes the shortest of `repeats` runs, as other work on the machine only ever adds to a time. */
static bool time_steps(const stopwatch *s, rate_kind kind, uint32_t steps, int repeats,
                       spin_timing *best, failure *why) {
    const kernel_argument arguments[] = {
        {&(uint32_t){kind}, 4}, {&steps, 4}, {&(float){0.5F}, 4}, {&s->out, sizeof(cl_mem)}};
    const launch l = {s->kernel->kernel, arguments, COUNT_OF(arguments),
                      s->items,          s->group,  .polls = false};
    *best = (spin_timing){INFINITY, INFINITY};
    for (int i = 0; i < repeats; i++) {
        double event = 0;
        const double start = now();
        TRY(queue_launch(s->device->queues, &l, &event, why));
        *best = (spin_timing){fmin(best->wall, now() - start), fmin(best->event, event)};
    }
    return true;
}

/* The time of one step, without the overhead of a launch. */
static bool time_one_step(const stopwatch *s, rate_kind kind, spin_timing idle, spin_timing *step,
                          failure *why) {
    const double enough = idle.wall + fmax(ENOUGH_SECONDS, idle.wall);
    uint32_t steps = 1;
    spin_timing run = idle;
    while (run.wall < enough && steps < MOST_STEPS) {
        steps *= 2;
        TRY(time_steps(s, kind, steps, 1, &run, why));
        /* A long time may be a fluke, so it is believed only if it repeats. */
        if (run.wall >= enough || steps == MOST_STEPS)
            TRY(time_steps(s, kind, steps, REPEATS, &run, why));
    }
    *step = (spin_timing){fmax(run.wall - idle.wall, 1e-9) / steps,
                          fmax(run.event - idle.event, 1e-9) / steps};
    return true;
}

program_spec rates_program(bool has_fp64) {
    return (program_spec){{"runtime/rates.cl"}, "spin", .switches = {{"NEEDS_FP64", has_fp64}}};
}

static bool run_measurement(stopwatch *s, reporter *log, device_rates *rates, failure *why) {
    device *d = s->device;
    const program_spec program = rates_program(d->has_fp64);
    TRY(s->kernel = get_kernel(d, &program, log, why));
    TRY(s->out = device_allocate(d, sizeof(float), NULL, why));
    s->group = MIN(64, s->kernel->max_group);
    s->items = divide_up((uint64_t)d->compute_units * 4 * d->unit_lanes, s->group) * s->group;
    spin_timing idle, steps[KINDS] = {0};
    TRY(time_steps(s, PLAIN_F32, 0, REPEATS, &idle, why));
    for (rate_kind kind = 0; kind < (d->has_fp64 ? KINDS : FUSED_F64); kind++)
        TRY(time_one_step(s, kind, idle, &steps[kind], why));
    /* Apple's driver gives ticks of 41.7 ns as if they were nanoseconds. */
    const double scale = steps[PLAIN_F32].wall / steps[PLAIN_F32].event;
    rates->event_scale = scale > 4 ? scale : 1;
    rates->f32_rate =
        (double)s->items * OPERATIONS_A_STEP / (steps[PLAIN_F32].event * rates->event_scale);
    rates->fma_cost = steps[FUSED_F32].event / steps[PLAIN_F32].event;
    rates->fp64_cost = steps[FUSED_F64].event / steps[PLAIN_F32].event;
    return true;
}

static uint64_t key_of(const device *d) {
    char facts[1200];
    format_text(facts, sizeof facts, "rates 1|%s|%s|%s|%s|%u|%u|%d", d->name, d->platform,
                d->driver, d->version, d->compute_units, d->megahertz, d->has_fp64);
    return hash_string(HASH_START, facts);
}

void measure_rates(device *d, reporter *log) {
    if (d->has_tried_rates)
        return;
    d->has_tried_rates = true;
    buffer stored = {0};
    stopwatch s = {.device = d};
    device_rates rates;
    failure why;
    if (cache_load(CACHE_OF_DEVICES, key_of(d), &stored, &(bool){false}) &&
        stored.size == sizeof rates) {
        memcpy(&d->rates, stored.data, sizeof rates);
    } else if (run_measurement(&s, log, &rates, &why)) {
        d->rates = rates;
        cache_store(CACHE_OF_DEVICES, key_of(d), &rates, sizeof rates, true);
    } else if (why.status == ESC_ERROR_CANCELLED) {
        d->has_tried_rates = false;
    }
    buffer_free(&stored);
    device_release(&s.out);
    if (d->has_faulted)
        device_close(d);
}
