/* A stage is one kernel on one queue, with its buffers. This is what a strategy's host side sees.
 */
#pragma once

#include "engine/launch/device_planes.h"
#include "engine/launch/pacer.h"
#include "engine/launch/render_stats.h"
#include "engine/launch/stage_list.h"

/* A device buffer that is kept from band to band. */
typedef struct {
    cl_mem memory;
    size_t size;
} reused_buffer;

/* Where a stage reads and writes a band's pixels. */
typedef struct {
    cl_mem handed; /* orbits handed over by the previous stage, or given points; or NULL */
    cl_mem last_z; /* for given points, or NULL */
    /* The results for the band's squares of 2^`proof_shift` pixels a side, or NULL. */
    cl_mem proofs;
    uint32_t proof_shift;
    const plain_view *view; /* in place of that of the stage's parameters, or NULL */
    const device_planes *output;
    size_t first_output;
    double weight;               /* what each pixel adds to the progress */
    const attempt_view *attempt; /* for a general formula's deep stage */
} band_route;

/* The band that a stage is working on. */
typedef struct {
    band_route route;
    uint32_t items;
    launch_args args;
    band_counters counters;
    /* Since a pixel was last finished: */
    uint32_t stalled_launches;
    double stalled_budget;
} band_state;

struct kernel_stage {
    /* Set by the stage's owner, which also owns the BLA table and the statistics: */
    device_queue *queue;
    cl_mem table;
    render_stats *stats;
    reporter *watcher;
    /* From stage_open(): */
    char name[80];
    plan plan;
    const kernel_params *params;
    built_kernel *kernel;
    uint32_t orbit_words;
    pacer pacer;
    reused_buffer counter_buffer, saved, list;
    band_state band;
};

/* ---- For the stage's owner ---- */

/* Builds the kernel, or loads it. Call stage_release() whether or not this succeeds. */
bool stage_open(kernel_stage *s, const stage_spec *spec, failure *why);
/* Frees the stage's buffers. The stage allocates new ones if it runs again. */
void stage_release(kernel_stage *s);
/* Launches until every pixel of the band has ended. */
bool stage_run(kernel_stage *s, const region *band, band_route route, failure *why);
/* Reads the steps spent on each pixel of the last band. Only an instrumented build counts them. */
bool stage_read_lane_steps(kernel_stage *s, lane_steps *out, failure *why);
/* Makes sure that the buffer holds at least `size` bytes. Growing it discards its contents. */
bool reserve_buffer(device *d, reused_buffer *b, size_t size, failure *why);

/* ---- For its strategy ---- */

/* Launches with the band's arguments, the strategy's `own` and the pacer's budget, and brings the
 * band's counters up to date. */
bool launch_once(kernel_stage *s, const void *own, failure *why);

static inline bool band_is_finished(const kernel_stage *s) {
    return s->band.counters.finished == s->band.args.pixels;
}

/* The number of turns needed to cover `pixels`, where in one turn each work-item takes one
 * strip. */
uint32_t turns_for(const kernel_stage *s, uint32_t pixels);
/* The steps that a round of the GPU shape may take, so that a launch keeps near its budget. */
uint32_t longest_round(const kernel_stage *s);
/* How many batches one work-item can run within a launch's budget. */
uint32_t affordable_batches(const kernel_stage *s);
