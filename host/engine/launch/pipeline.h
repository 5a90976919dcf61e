/* A pipeline takes a region through a request's stages, band by band, on one queue. */
#pragma once

#include "engine/launch/stage.h"

typedef struct {
    kernel_stage stages[MAX_STAGES];         /* in the order that they run */
    size_t count, main;                      /* as in a stage_list */
    bool has_proof;                          /* likewise */
    reused_buffer proofs[2];                 /* for one size of square, and the one before */
    reused_buffer handovers[MAX_STAGES - 1]; /* from each stage to the next */
    reused_buffer starts, last_z;            /* a GPU's copies of those planes */
    const attempt_view *attempt;             /* for a general formula at depth */
    /* The largest band, which shrinks if device memory runs out. */
    uint32_t band_pixels;
    /* Where a GPU leaves a band's results, and how many pixels that holds: */
    device_planes output;
    size_t output_pixels;
} pipeline;

/* Every stage starts as a copy of `common`, in which the caller has set the members that belong to
 * a stage's owner. Call pipeline_close() whether or not this succeeds. */
bool pipeline_open(pipeline *p, const stage_list *list, const kernel_stage *common, failure *why);
void pipeline_close(pipeline *p);
/* Each pixel adds `weight` to the progress. */
bool pipeline_run(pipeline *p, const region *area, planes out, double weight, failure *why);
