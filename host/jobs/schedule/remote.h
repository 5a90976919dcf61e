/* Workers in other processes, reached through an esc_cluster. */
#pragma once

#include "jobs/schedule/scheduler.h"

typedef struct remote remote;

/* Sends each peer the job's parameters, and makes a worker of it. Use free(). */
remote *start_remotes(const tile_job *job, size_t peers, worker *workers, failure *why);
size_t remote_tiles(const remote *remotes, size_t peers);

/* Gives the worker for a job with these parameters, which lasts until the next call, or NULL. */
typedef const worker *job_starter(void *user, char *parameters, size_t size, failure *why);

/* The other side: makes tiles for the leader until it sends an empty message. */
bool serve_leader(const esc_cluster *cluster, job_starter *start, void *user, failure *why);
