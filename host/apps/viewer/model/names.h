/* Files that the viewer keeps under names that the user gives. The caller frees each result. */
#pragma once

#include <glib.h>

/* Such as "bookmarks", in the user's folder for data. */
char *own_folder(const char *kind);
/* The paths of its files, in the order of their names, but for those that end in ".png". */
GPtrArray *list_own_files(const char *folder);
/* A path in the folder that no file has yet. An empty name stands for the date and time. It creates
 * the folder if it can. */
char *free_path(const char *folder, const char *name, const char *extension);
char *without_extension(const char *path);
/* The name that a path was made from. */
char *name_in_path(const char *path);
