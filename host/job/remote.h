/* Workers in other processes, reached through the context's esc_cluster. */
#pragma once

#include "job/workshop.h"

typedef struct remote remote;

typedef struct {
    remote *remotes;
    size_t count;
} remote_crew;

/* Sends every peer the job's options, terms and reference orbits, and makes a worker of each. */
bool brief_remotes(remote_crew *c, workshop *w, double piece_weight, worker *workers, failure *why);
void dismiss_remotes(remote_crew *c, bool notes_shares);

/* The other side: makes pieces for the leader until it sends an empty message. */
bool serve_leader(esc_context *context, failure *why);
