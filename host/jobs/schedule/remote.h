/* Workers in other processes, reached through an esc_cluster. */
#pragma once

#include "jobs/schedule/scheduler.h"

typedef struct remote remote;

/* Sends each peer the job's parameters, and fills in a worker for it. Release the result with
 * free(). */
remote *start_remotes(const tile_job *job, size_t peers, worker *workers, failure *why);
size_t remote_tiles(const remote *remotes, size_t peers);

/* Starts a job with these parameters. Returns its worker, which is valid until the next call, or
 * NULL on failure. */
typedef const worker *job_starter(void *user, char *parameters, size_t size, failure *why);

/* The peers' side: makes tiles for the leader until the leader sends an empty message. */
bool serve_leader(const esc_cluster *cluster, job_starter *start, void *user, failure *why);
