#include "engine/launch/pacer.h"

#include <math.h>

enum { PROBE_INTERVAL = 16, PROBE_DIVISOR = 16 };

/* Far below any watchdog's timeout. */
#define LONGEST_AIM 0.25

static uint32_t within_limits(const pacer *p, double budget) {
    return (uint32_t)fmin(fmax(budget, 1), p->ceiling);
}

pacer pacer_start(double target_seconds, double overhead, double first_budget, uint32_t ceiling) {
    pacer p = {.target_seconds = target_seconds, .overhead = overhead, .ceiling = ceiling};
    p.idle_seconds = overhead;
    p.budget = p.crowded_budget = within_limits(&p, first_budget);
    return p;
}

void pacer_new_band(pacer *p) {
    p->budget = p->crowded_budget;
    p->is_probing = false;
}

/* The seconds of work that a launch should do. That grows with the driver's overhead, which on
 * rusticl is longer than the target. It grows more slowly with a wait, which may be for another
 * pacer's launches: the two must not lengthen each other's without end. */
static double aim(const pacer *p) {
    const double against_waiting = fmax(2 * p->overhead, p->mean_wait / 2);
    return fmax(p->target_seconds, fmin(against_waiting, LONGEST_AIM));
}

static double most_growth(const pacer *p, const launch_timing *t, double wanted) {
    /* If no work-item was busy, the launch ran out of work, and says nothing about a larger budget.
     */
    if (!t->busy)
        return 1;
    /* Only the overhead is certain not to be work. The rest of the idle time may have gone since
     * the probe, so growth that rests on it is slow. */
    const double most_work = fmax(t->device_seconds - fmin(p->overhead, p->idle_seconds), 1e-9);
    const double growth = fmin(fmax(wanted / most_work, 2), 16);
    /* Even a device whose clock is wrong must stay clear of the watchdog. */
    return fmin(growth, fmax(4 * LONGEST_AIM / fmax(t->wall_seconds, 1e-9), 1));
}

/* The factor that would bring a launch's work to the aim. */
static double rescale(pacer *p, const launch_timing *t) {
    const double work = fmax(t->device_seconds - p->idle_seconds, 1e-9);
    const double wait = fmin(t->wall_seconds - work, 2 * LONGEST_AIM);
    p->mean_wait += (wait - p->mean_wait) / 4;
    const double wanted = aim(p);
    return fmin(wanted / work, most_growth(p, t, wanted));
}

/* Uses a probe to take the waiting out of the launch before it. The two are points on a line, whose
 * height at a budget of 0 is the idle time. If only the full launch waited, the line is too steep,
 * and the probe's own rate is the better measure. */
static launch_timing after_probe(pacer *p, const launch_timing *probe) {
    launch_timing full = p->before_probe;
    if (probe->busy)
        full.device_seconds =
            fmin(full.device_seconds, probe->device_seconds * full.budget / probe->budget);
    const double extra_work = fmax(full.device_seconds - probe->device_seconds, 0);
    const double least = fmin(full.device_seconds, probe->device_seconds);
    p->idle_seconds = fmax(least - extra_work / (PROBE_DIVISOR - 1), 0);
    return full;
}

void pacer_learn(pacer *p, launch_timing last) {
    const bool was_probe = p->is_probing;
    p->overhead = fmin(p->overhead, last.wall_seconds);
    p->idle_seconds = fmin(p->idle_seconds, last.device_seconds);
    const launch_timing full = was_probe ? after_probe(p, &last) : last;
    const double earlier_wait = p->mean_wait;
    const double change = rescale(p, &full);
    p->budget = within_limits(p, full.budget * change);
    if (2 * full.busy > full.resident || p->budget < p->crowded_budget)
        p->crowded_budget = p->budget;

    /* A launch that was far too long may only have waited. */
    p->since_probe = was_probe ? 0 : p->since_probe + 1;
    p->is_probing = !was_probe && (change < 0.75 || p->since_probe >= PROBE_INTERVAL);
    if (p->is_probing) {
        p->before_probe = last;
        p->mean_wait = earlier_wait; /* The probe will tell how long this launch waited. */
        p->budget = within_limits(p, last.budget / (double)PROBE_DIVISOR);
    }
}
