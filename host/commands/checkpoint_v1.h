/* A checkpoint of format version 1 holds only a hash of its job, automatic choices included.
 * Another release or device may have chosen otherwise, so this tries every choice until the hash
 * matches. */
#pragma once

#include "commands/job.h"

/* If one matches, the job keeps to it. */
bool search_version_1(command_job *j, uint64_t stored, failure *why);
/* The releases that wrote this format drew a few things wrongly, and their tiles will not match the
 * new ones there. `p` is NULL for a zoom. */
void warn_of_corrections(const command_job *j, const picture *p);
