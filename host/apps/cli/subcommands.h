/* The table of subcommands. Each is one call of the library. */
#pragma once

#include <escapade.h>
#include <stdbool.h>

/* The arguments that are not options. */
typedef struct {
    const char **words;
    size_t count;
} operands;

typedef struct {
    const char *name;
    const char *usage; /* of the operands */
    size_t least, most;
    /* At most one of these is set. The viewer has neither, as it is a program of its own. */
    esc_status (*run)(esc_context *context,
                      const esc_options *options); /* an operand is a location */
    esc_status (*run_on)(esc_context *context, const esc_options *options, operands given);
    const char *summary;
    const char *examples;
} subcommand;

/* Ends with a NULL name. */
extern const subcommand subcommands[];

const subcommand *find_subcommand(const char *name);
bool takes_option(const subcommand *command, const esc_option_info *option);
