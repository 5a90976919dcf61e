/* Keeps launches near a set duration. A kernel cannot read a clock, so it is given a budget of
 * work, which is scaled by how long the last launch took. */
#pragma once

#include <stdint.h>

typedef struct {
    double target_seconds;
    double idle_seconds; /* the duration of a launch that does no work */
    uint32_t budget, ceiling;
    uint32_t crowded_budget; /* the budget that suited the device while most work-items were busy */
} pacer;

pacer pacer_start(double target_seconds, double idle_seconds, double first_budget,
                  uint32_t ceiling);
/* Goes back to `crowded_budget`, because a band starts with the device full, however idle it was at
 * the end of the previous band. */
void pacer_new_band(pacer *p);
/* Adjusts the budget after a launch that took `seconds`, in which `busy` of the `items` work-items
 * spent at least half of the budget. */
void pacer_learn(pacer *p, double seconds, uint32_t busy, uint32_t items);
