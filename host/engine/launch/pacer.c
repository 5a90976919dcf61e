#include "engine/launch/pacer.h"

#include <math.h>

static uint32_t within_limits(const pacer *p, double budget) {
    return (uint32_t)fmin(fmax(budget, 1), p->ceiling);
}

pacer pacer_start(double target_seconds, double idle_seconds, double first_budget,
                  uint32_t ceiling) {
    pacer p = {.target_seconds = target_seconds, .idle_seconds = idle_seconds, .ceiling = ceiling};
    p.budget = p.crowded_budget = within_limits(&p, first_budget);
    return p;
}

void pacer_new_band(pacer *p) {
    p->budget = p->crowded_budget;
}

void pacer_learn(pacer *p, double seconds, uint32_t busy, uint32_t items) {
    /* A launch that ran out of work says nothing about a larger budget. */
    const double most_growth = busy ? 16 : 1;
    /* Where launching itself outlasts the target, as on rusticl, aiming at that would shrink the
     * budget to nothing. The work still stays far below any watchdog's patience. */
    p->idle_seconds = fmin(p->idle_seconds, seconds);
    const double wanted = fmax(p->target_seconds, fmin(2 * p->idle_seconds, 0.25));
    const double change = fmin(wanted / fmax(seconds - p->idle_seconds, 1e-9), most_growth);
    p->budget = within_limits(p, p->budget * change);
    if (2 * busy > items || p->budget < p->crowded_budget)
        p->crowded_budget = p->budget;
}
