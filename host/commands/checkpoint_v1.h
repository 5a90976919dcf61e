/* A checkpoint of format version 1 holds only a hash of its job, automatic choices included.
 * Another release or device may have chosen otherwise, so this tries every choice until the hash
 * matches. */
#pragma once

#include "commands/job.h"

/* If some set of choices matches the `stored` hash, the job adopts it. */
bool search_version_1(command_job *j, uint64_t stored, bool *is_found, failure *why);
/* The releases that wrote this format drew a few things wrongly. This warns if the stored tiles may
 * therefore not match new ones. `p` is NULL for a zoom. */
void warn_of_corrections(const command_job *j, const picture *p);
