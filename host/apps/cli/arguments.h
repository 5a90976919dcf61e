/* From a subcommand's arguments to options. */
#pragma once

#include "subcommands.h"

/* Returns 0, or an exit status after saying what is wrong. `arguments` ends with NULL, and the
 * operands are gathered at its start. */
int read_arguments(const subcommand *command, const char **arguments, esc_context *context,
                   esc_options *options, operands *given);
