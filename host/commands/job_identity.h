/* What tells one job's checkpoint from another's. */
#pragma once

#include "commands/job.h"

/* The engine's choices for a job's tiles. A video chooses afresh for each tile, so it records
 * only `fp64`, from which those choices follow. */
typedef struct {
    fp64_kind fp64;
    grid_choice coarse, fine; /* `fine` has no arithmetic without anti-aliasing. */
} job_choices;

/* A hash of all that the tiles depend on. Stored checkpoints hold it, so it must not change. */
bool identify_job(const command_job *j, const job_choices *choices, uint64_t *identity,
                  failure *why);
/* Makes the job use a checkpoint's stored choices, if its device can. */
void keep_to_choices(command_job *j, const job_choices *stored);
