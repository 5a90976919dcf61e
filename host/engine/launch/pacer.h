/* Keeps launches near a set duration. A kernel cannot read a clock, so it is given a budget of
 * work, which is scaled by how long the last launch took.
 *
 * A launch also waits: for the driver, and for other programs that use the device. No smaller
 * budget shortens that, so it must not count as work. The device's own clock leaves out most of it.
 * The rest is measured now and then by a probe, which is a launch with very little to do. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t budget;
    double wall_seconds, device_seconds;
    /* Of the work-items that were resident, how many spent at least half of the budget. */
    uint32_t busy, resident;
} launch_timing;

typedef struct {
    double target_seconds;
    double overhead;     /* the wall time of the quickest launch there has been */
    double idle_seconds; /* by the device's clock, the part of a launch that is not work */
    double mean_wait;    /* the same by the wall clock, over the last few launches */
    uint32_t budget, ceiling;
    uint32_t crowded_budget; /* the budget that suited the device while most work-items were busy */
    uint32_t since_probe;    /* launches */
    bool is_probing;
    launch_timing before_probe;
} pacer;

pacer pacer_start(double target_seconds, double overhead, double first_budget, uint32_t ceiling);
/* Goes back to `crowded_budget`, because a band starts with the device full, however idle it was at
 * the end of the previous band. */
void pacer_new_band(pacer *p);
/* Sets the budget of the next launch. */
void pacer_learn(pacer *p, launch_timing last);
