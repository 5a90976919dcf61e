/* What a checkpoint says of its job, as JSON: the location, and all that was chosen automatically.
 * A job that resumes takes those choices over, whatever this release or device would choose. */
#pragma once

#include "commands/job_identity.h"

bool describe_job(const command_job *j, const job_choices *choices, buffer *out, failure *why);
/* If the job would have this identity with the described choices, it adopts those choices.
 * Otherwise it is left as it was. */
bool recall_description(command_job *j, const char *description, uint64_t identity, bool *is_found,
                        failure *why);
