/* Where a picture is symmetric about the real axis, its lower rows are copies of its upper ones. */
#pragma once

#include "engine/launch/pipeline.h"

/* All zeros at first. */
typedef struct {
    planes upper_half;
    bool *has_row;
} mirror_store;

/* As pipeline_run(), for whole rows. It runs only those whose mirror images it has not kept. */
bool run_mirrored(mirror_store *m, pipeline *p, const region *area, planes out, double weight,
                  failure *why);
void mirror_store_free(mirror_store *m);
