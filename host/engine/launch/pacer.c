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
    /* If no work-item was busy, the launch ran out of work, and says nothing about a larger
     * budget. */
    const double most_growth = busy ? 16 : 1;
    /* Where the overhead of a launch is longer than the target, as on rusticl, aiming at the target
     * would shrink the budget to nothing. So the aim grows with the overhead, but stays far below
     * any watchdog's timeout. */
    p->idle_seconds = fmin(p->idle_seconds, seconds);
    const double wanted = fmax(p->target_seconds, fmin(2 * p->idle_seconds, 0.25));
    const double change = fmin(wanted / fmax(seconds - p->idle_seconds, 1e-9), most_growth);
    p->budget = within_limits(p, p->budget * change);
    if (2 * busy > items || p->budget < p->crowded_budget)
        p->crowded_budget = p->budget;
}
