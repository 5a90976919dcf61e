/* For escapade-mpi, and not part of the public interface.
 *
 * Processes of one build can share esc_render(), esc_zoom() and esc_animate(), over any transport.
 * Process 0 leads: it calls the command, and afterwards sends each other process an empty message.
 * Those call esc_serve(), which returns on that message. */
#pragma once

#include "escapade.h"
#include "jobs/schedule/cluster.h"

void esc_join_cluster(esc_context *context, const esc_cluster *cluster);
esc_status esc_serve(esc_context *context);
