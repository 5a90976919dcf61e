/* Bookmarks are location files in one folder, each with a thumbnail of the same name and ".png". */
#pragma once

#include "names.h"
#include "thumbnails.h"

typedef struct {
    const char *name, *command;
} starting_place;

/* It ends with an empty row. */
extern const starting_place starting_places[];

/* The caller frees these. The list holds paths, in the order of their names. */
GPtrArray *list_bookmarks(void);
char *bookmark_thumbnail(const char *path);

/* A new bookmark never replaces another. An empty name stands for the date and time. */
void explorer_add_bookmark(explorer *x, const char *name);
void explorer_rename_bookmark(explorer *x, const char *path, const char *name);
/* Moves it to the folder "removed", beside the others. */
void explorer_remove_bookmark(explorer *x, const char *path);
