/* All of the command but its main(), so that escapade-mpi can have it too. */
#pragma once

#include <escapade.h>

/* Returns the exit status. */
int run_command_line(esc_context *context, int argc, char **argv);
