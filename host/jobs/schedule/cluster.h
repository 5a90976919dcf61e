/* How the processes that share a job reach each other. */
#pragma once

#include <stddef.h>

typedef struct {
    /* For the leader, the number of other processes, which count from 1; else 0. */
    size_t peers;
    size_t local_rank; /* this process's number on its machine, which chooses among like devices */
    /* Each of these callbacks moves one whole message, blocks until it has, and returns 0 on
     * success. They may be called from several threads at once, for different peers. `make_room`
     * gives the memory to receive into. */
    int (*send)(void *user, size_t peer, const void *bytes, size_t size);
    int (*receive)(void *user, size_t peer, void *(*make_room)(void *sink, size_t size),
                   void *sink);
    void *user;
} esc_cluster;
