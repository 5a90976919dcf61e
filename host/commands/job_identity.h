/* What tells one job's checkpoint from another's. */
#pragma once

#include "commands/job.h"

/* The engine's choices for a job's tiles. A zoom makes its own for each key frame, so it has only
 * the kind of doubles that those follow from. */
typedef struct {
    fp64_kind fp64;
    grid_choice coarse, fine; /* The second has no arithmetic without anti-aliasing. */
} job_choices;

/* A hash of all that the tiles depend on. Stored checkpoints hold it, so it must not change. */
bool identify_job(const command_job *j, const job_choices *choices, uint64_t *identity,
                  failure *why);
/* Has the job draw as a checkpoint did, if its device can. */
void keep_to_choices(command_job *j, const job_choices *stored);
