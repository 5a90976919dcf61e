/* The inside of a renderer, as a strategy's host side sees it. */
#pragma once

#include "render/pacer.h"
#include "render/renderer.h"

/* A device buffer that is kept from band to band. */
typedef struct {
    cl_mem memory;
    size_t size;
} reused_buffer;

struct renderer {
    device *device; /* NULL for the scalar reference */
    plan plan;
    const kernel_params *params;
    reporter *watcher;
    render_stats stats;
    pthread_mutex_t lock;
    /* The rows of the upper half that are kept for their mirror images. */
    planes upper_half;
    bool *has_row;

    /* It takes a region that comes while this one is busy, on the device's other queue. */
    renderer *twin;

    device_queue *queue;
    built_kernel *kernel;
    uint32_t opening; /* of the device */
    uint32_t orbit_words;
    pacer pacer;
    reused_buffer counter_buffer, saved, list, table;
    device_planes own_output;
    size_t own_pixels; /* that it has room for */
    /* A deep renderer has plain ones that may run before it, and do run after it. */
    renderer *starter, *finisher;
    reused_buffer handover; /* its output, if another runs after it */
    cl_mem table_memory;    /* a twin's is the other's */

    /* The band under way: */
    const device_planes *output;
    cl_mem handed;
    double weight;
    uint32_t items;
    launch_args args;
    band_counters counters;
};

/* Launches with `args`, the strategy's `own` and the pacer's budget, and brings `counters` up to
 * date. */
bool launch_once(renderer *r, const void *own, failure *why);

static inline bool band_is_finished(const renderer *r) {
    return r->counters.finished == r->args.pixels;
}

/* Turns that the work-items need to visit `pixels`, a strip each at a time. */
uint32_t turns_for(const renderer *r, uint32_t pixels);
/* The steps that a round of the GPU shape may take, so that a launch keeps near its budget. */
uint32_t longest_round(const renderer *r);
/* Batches, each on a strip, that fit into a launch. */
uint32_t affordable_rounds(const renderer *r);

/* Computes a band: a region that fits the device. */
bool launch_band(renderer *r, const region *band, planes out, failure *why);
/* Runs a new kernel on no pixels, since some drivers finish compiling only at its first launch. */
bool launch_warm_up(renderer *r, failure *why);
bool upload_table(renderer *r, failure *why);
/* All but the table, of every stage. */
void release_buffers(renderer *r);
