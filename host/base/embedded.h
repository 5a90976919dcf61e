/* Files compiled into the library by cmake/embed.cmake. Each list ends with a NULL name. */
#pragma once

typedef struct {
    const char *name;
    const char *stem; /* the name without its extension */
    const char *text;
} embedded_file;

extern const embedded_file embedded_kernels[];
extern const embedded_file embedded_palettes[];
extern const embedded_file embedded_truth[]; /* the truth tables that a report uses */

/* The text of the file called `name`, or NULL. Its folder may be left out, as users' kernels do. */
const char *find_embedded(const embedded_file *files, const char *name);
