/* Fills the cache of kernels from another process. A thread would not do, as PoCL launches nothing
 * while it compiles. */
#pragma once

#include "view.h"

/* The argument that makes a program call build_kernels_from_input(). */
#define BUILDER_ARGUMENT "--build-kernels"

typedef struct kernel_builder kernel_builder;

/* `on_end` is called from the main loop after each attempt, with the command of its view. */
kernel_builder *builder_start(const char *program, void (*on_end)(void *user, const char *command),
                              void *user);
void builder_stop(kernel_builder *b);
/* Builds the kernels of a view that is waiting. The request goes first, and replaces any other such
 * request that has not begun. */
void builder_hurry(kernel_builder *b, const char *command);
/* Builds kernels for the depths that a dive from this view will pass through. */
void builder_look_ahead(kernel_builder *b, esc_context *context, const esc_options *view);

/* Reads a view's command from standard input, and returns an exit status. */
int build_kernels_from_input(void);
