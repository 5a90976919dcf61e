/* Telling the format of a location or palette file. */
#pragma once

#include "interchange/reading.h"

/* A file is known by its content, or failing that by its extension. */
typedef struct {
    const char *extension;
    bool (*recognises)(const char *text);
    reader *read;
    const char *name; /* for messages */
} file_format;

/* Each ends with a NULL extension. */
extern const file_format location_formats[], palette_formats[];

/* Returns NULL if the file has none of these formats. */
const file_format *find_format(const file_format *formats, const reading *r);
/* Whether --palette would take the file. */
bool is_palette(const reading *r);
