/* Deals a job's tiles to threads, devices and ranks, and takes their results in order. A tile is
 * only a number here, and its result only bytes. */
#pragma once

#include "jobs/schedule/checkpoint.h"
#include "jobs/schedule/cluster.h"

/* Numbers that a job keeps about its tiles. They are summed, wherever each tile was made. */
typedef struct {
    uint64_t counts[16];
} tally;

/* Appends the tile's bytes to `out`, and adds to `notes`. */
typedef bool tile_producer(void *user, size_t tile, buffer *out, tally *notes, failure *why);

/* Runs on the caller's thread, for each tile in turn. */
typedef bool tile_consumer(void *user, size_t tile, const buffer *bytes, failure *why);

/* Each worker gets a thread. If one fails, the others take its tile. */
typedef struct {
    tile_producer *produce;
    void *user;
    const char *name;
} worker;

typedef struct {
    size_t tiles;
    /* What a tile adds to the progress. A worker in this process reports that itself. */
    double tile_weight;
    const worker *workers;
    size_t worker_count;
    tile_consumer *consume;
    void *user;
    reporter *watcher;
    size_t first_tile;          /* Those before it are not wanted. */
    checkpoint *checkpoint;     /* asked first for each tile, and given each new one; or NULL */
    const esc_cluster *cluster; /* other ranks that share the work; or NULL */
    const buffer *parameters;   /* sent to those ranks to tell them what the job is */
} tile_job;

typedef struct {
    tally tally;    /* of the tiles that were made */
    size_t resumed; /* tiles that came from the checkpoint instead */
} job_outcome;

/* Memory is bounded: workers run only a few tiles ahead of `consume`. */
bool run_tiles(const tile_job *job, job_outcome *outcome, failure *why);
