/* Opening and saving. Errors become the explorer's message. */
#pragma once

#include "explorer.h"

/* The names of a file's entries, if it has several, or else NULL. The caller frees them. */
char **list_file_entries(const char *path);
/* A location or a palette. If it has several entries, they become the explorer's offer. */
bool explorer_open_file(explorer *x, const char *path);
/* `entry` may be NULL. */
bool explorer_open_entry(explorer *x, const char *path, const char *entry);
/* A command, or the text of a location file. */
bool explorer_paste(explorer *x, const char *text);

/* Writes the finished picture to the next free escapade-NNNN.png in the current folder. */
void explorer_quick_save(explorer *x);
/* The share of the picture's height that an export of this shape has. Its frame is the largest that
 * fits in the picture. */
double explorer_export_share(const explorer *x, double shape);
/* Takes over `view`, which must be the explorer's own but for its size and how it is saved. It gets
 * that frame, and the colours, light and limit that are on the screen. Its "output" names the file.
 */
void explorer_export(explorer *x, esc_options *view, bool is_video);
/* Takes over both. `settings` has only the size and how it is saved, and `bookmarks` are paths. */
void explorer_export_animation(explorer *x, esc_options *settings, char **bookmarks);
/* Whether a running export will write this file. */
bool explorer_is_writing(const explorer *x, const char *path);
