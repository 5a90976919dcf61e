/* A plan: how a device goes about a request. Nothing in it but the arithmetic affects any count. */
#pragma once

#include "engine/launch/strategy.h"
#include "engine/opencl/program.h"
#include "engine/reference/arithmetic.h"

typedef struct {
    const arithmetic *arithmetic;
    const strategy *strategy;
    shape shape;
    uint32_t width, vectors; /* a work-item holds `vectors` vectors of `width` lanes */
    uint32_t batch, first_pass;
    /* The cost, in steps, of the work between two rounds of the GPU shape. */
    uint32_t refill_cost;
    uint32_t group;          /* work-items in a group, if the kernel allows so many */
    uint32_t items_per_unit; /* work-items for each compute unit, if there are pixels for so many */
    uint32_t items;          /* work-items in all, if the user has said how many; or 0 */
    uint32_t units;          /* compute units to keep busy */
    uint32_t local_bytes;    /* the local memory that a group may have */
    uint32_t run;            /* pixels taken from the counter at once, at most */
    uint32_t band_pixels;    /* the most pixels on the device at once */
    double launch_seconds;   /* what a launch should take */
    uint32_t halving;        /* 1 to take two steps in seven operations, where that is exact */
    uint32_t most_work;      /* the largest budget of a launch */
    bool keeps_batch;        /* The batch is fixed, and must not be adapted to the request. */
    bool keeps_lanes;        /* Likewise. */
    bool is_group_chosen;    /* The user chose it, and must be told if it cannot be had. */
    /* The batch has already been adjusted for the formula's number of steps. */
    bool suits_formula;
    bool polls;            /* sleeps while it waits for a launch; see `launch` in device.h */
    bool mirrors;          /* copies rows from their mirror images, where the request allows that */
    bool overlaps;         /* lets two threads use a GPU at once */
    bool interleaves_rows; /* see INTERLEAVED_ROWS */
    bool wants_ballot;     /* Each warp refills its own lanes, if the driver lets it vote. */
    bool emulates_fma;
    bool counts_issued; /* the instrumented build */
} plan;

static inline uint32_t plan_lanes(const plan *p) {
    return p->width * p->vectors;
}

static inline uint32_t plan_items(const plan *p) {
    return p->items ? p->items : p->units * p->items_per_unit;
}

/* The scalar reference's plan has no strategy. */
static inline const char *plan_strategy_name(const plan *p) {
    return p->strategy ? p->strategy->name : "scalar";
}

const char *shape_name(shape s);
/* The shape that suits the device. */
shape natural_shape(const device *d);

plan default_plan(const device *d, const arithmetic *a, const strategy *s, shape wanted);
/* Gives each work-item `lanes` lanes, in the widest vectors that divide that number and are no
 * wider than the plan's. */
void plan_set_lanes(plan *p, uint32_t lanes);
/* The default plan, changed by the tuning file and then by the user's choices. */
plan choose_plan(device *d, const arithmetic *a, const engine_choices *wanted, reporter *log);

/* Properties of the kernel that a plan and a request call for: */
bool plan_is_unchecked(const plan *p, const kernel_params *params);
bool plan_ends_cycles(const plan *p, const kernel_params *params);
uint32_t plan_orbit_words(const plan *p, const kernel_params *params);
/* The local memory that a group of this size needs, at most. */
size_t plan_local_bytes(const plan *p, const kernel_params *params, uint32_t group);
/* The largest group that the kernel has local memory for. */
uint32_t plan_most_group(const plan *p, const kernel_params *params);
