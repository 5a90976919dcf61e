/* The user's own palettes, which are files in one folder. */
#pragma once

#include "explorer.h"

/* Their paths, in the order of their names. The caller frees the list. */
GPtrArray *list_own_palettes(void);
/* Saves the view's palette. It never replaces another. An empty name stands for the date and time.
 */
void explorer_save_palette(explorer *x, const char *name);
