/* Opening and saving. Errors become the explorer's message. */
#pragma once

#include "explorer.h"

/* A location or a palette. */
bool explorer_open_file(explorer *x, const char *path);
/* A command, or the text of a location file. */
bool explorer_paste(explorer *x, const char *text);

/* Writes the finished picture to the next free escapade-NNNN.png in the current folder. */
void explorer_quick_save(explorer *x);
/* Takes over `view`, whose "output" names the file. */
void explorer_export(explorer *x, esc_options *view, bool is_video);
