/* Where a picture is symmetric about the real axis, its lower rows are copies of its upper ones. */
#pragma once

#include "engine/launch/pipeline.h"

/* The rows of the upper half that have been rendered so far. Initialise it to all zeros. */
typedef struct {
    planes upper_half;
    bool *has_row;
} mirror_store;

/* As pipeline_run(), for a region of whole rows. A row whose mirror image is in the store is copied
 * instead of rendered. */
bool run_mirrored(mirror_store *m, pipeline *p, const region *area, planes out, double weight,
                  failure *why);
void mirror_store_free(mirror_store *m);
