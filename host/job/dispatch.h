/* Hands the pieces of a job to whichever worker is free, and takes their results in order. */
#pragma once

#include "job/checkpoint.h"

/* Each worker gets a thread. If one fails, the others take its piece. */
typedef struct {
    /* Appends the piece's bytes to `out`. */
    bool (*produce)(void *user, size_t piece, buffer *out, failure *why);
    void *user;
    const char *name;
} worker;

typedef struct {
    size_t pieces;
    const worker *workers;
    size_t worker_count;
    /* Runs on the caller's thread, for each piece in turn. */
    bool (*consume)(void *user, size_t piece, const buffer *bytes, failure *why);
    void *user;
    reporter *watcher;
    checkpoint *journal; /* is given each new piece, and asked first for each */
    double piece_weight; /* in the progress, of a piece that the journal has */
} dispatch_job;

/* Memory is bounded: workers run only a few pieces ahead of `consume`. */
bool dispatch(const dispatch_job *job, failure *why);
