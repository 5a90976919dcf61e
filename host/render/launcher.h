/* The inside of an engine, as a strategy's host loop sees it. */
#pragma once

#include "render/engine.h"
#include "render/pacer.h"

/* A device buffer that is kept from band to band. */
typedef struct {
    cl_mem memory;
    size_t size;
} reused_buffer;

struct engine {
    device *device; /* NULL for the reference */
    plan plan;
    const problem *task;
    reporter *watcher;
    engine_stats stats;

    built_kernel *kernel;
    uint32_t opening; /* of the device */
    bool is_unchecked;
    uint32_t orbit_words;
    pacer pacer;
    reused_buffer counter_buffer, saved, samples, distances, list;
    reused_buffer table;
    /* A deep engine's `samples` are its hand-over, which this one reads as its table. */
    engine *finisher;
    cl_mem handover;

    /* The band under way: */
    double weight;
    uint32_t items;
    launch_args args;
    band_counters counters;
};

/* Launches with `args` and the pacer's budget, and brings `counters` up to date. */
bool launch_once(engine *e, failure *why);

static inline bool band_is_finished(const engine *e) {
    return e->counters.finished == e->args.pixels;
}

/* Computes a band that fits the device. */
bool launch_band(engine *e, const band *b, field out, failure *why);
/* Runs a new kernel on no pixels, since some drivers finish compiling only at its first launch. */
bool launch_warm_up(engine *e, failure *why);
bool upload_table(engine *e, failure *why);
/* All but the table. */
void release_buffers(engine *e);
