/* Keeps launches near a set length. A kernel cannot read a clock, so it is given a budget of work,
 * which is scaled by how long the last one took. */
#pragma once

#include <stdint.h>

typedef struct {
    double target_seconds;
    double idle_seconds; /* what a launch takes that does no work */
    uint32_t budget, ceiling;
    uint32_t crowded_budget; /* what was right while the device was full */
} pacer;

pacer pacer_start(double target_seconds, double idle_seconds, double first_budget,
                  uint32_t ceiling);
/* A band starts with the device full, however idle it was at the end of the last. */
void pacer_new_band(pacer *p);
/* `busy` of the `items` work-items spent at least half of the budget. */
void pacer_learn(pacer *p, double seconds, uint32_t busy, uint32_t items);
