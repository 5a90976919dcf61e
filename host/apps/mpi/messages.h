/* An esc_cluster's two callbacks, over MPI. */
#pragma once

#include <stddef.h>

int send_message(void *user, size_t peer, const void *bytes, size_t size);
int receive_message(void *user, size_t peer, void *(*make_room)(void *sink, size_t size),
                    void *sink);
