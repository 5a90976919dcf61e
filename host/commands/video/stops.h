/* Reading an animation's locations, and making them fit together. */
#pragma once

#include "commands/context.h"
#include "commands/video/animation.h"

/* `given` overrides each file. Fails, naming the key, if two of them cannot be joined. Any
 * automatic limit is left unset. Call animation_free() whether or not this succeeds. */
bool read_stops(animation *a, const esc_options *given, const char *const *paths, size_t count,
                reporter *log, failure *why);
/* Gives every stop the highest limit that any of them has or needs. */
bool choose_shared_limit(animation *a, esc_context *context, failure *why);
