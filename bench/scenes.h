/* The named scenes. */
#pragma once

#include "base/failure.h"

typedef struct {
    const char *name;
    const char *words;
    const char *precisions; /* separated by spaces; NULL for what `auto` takes */
    bool is_in_default_run;
} named_scene;

/* Ends with a NULL name. */
extern const named_scene named_scenes[];

const named_scene *find_named_scene(const char *name);
