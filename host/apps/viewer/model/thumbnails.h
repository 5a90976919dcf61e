/* Small pictures, each drawn into the frame of a task. The scalar reference draws them, as it is
 * done long before a kernel for each formula could be built. */
#pragma once

#include "explorer.h"

enum { THUMBNAIL_WIDTH = 288, THUMBNAIL_HEIGHT = 162 };

void explorer_draw_thumbnail(explorer *x, const char *command, void (*on_success)(task *t),
                             void *user);
/* Of a file's location or palette. It always succeeds, but has no frame if it cannot draw the entry
 * or is cancelled. */
task *explorer_draw_entry(explorer *x, const char *path, const char *entry,
                          void (*on_success)(task *t), void *user);
