/* Writing an EXR file through OpenEXR's C library, from rows that are already packed. */
#pragma once

#include "base/os/file.h"
#include "codecs/exr_rows.h"

#define EXR_LOCATION_ATTRIBUTE "escapade"
#define EXR_LEVEL_ATTRIBUTE "escapadeLevel"

typedef struct exr_writer exr_writer;

/* Writes all that comes before the pixels. `location` may be NULL. */
exr_writer *exr_writer_begin(output_file *file, uint32_t width, uint32_t height,
                             const exr_layout *layout, const char *location, failure *why);
/* Takes what pack_exr_rows() has made. */
bool exr_writer_add_rows(exr_writer *w, const char *bytes, size_t size, failure *why);
bool exr_writer_end(exr_writer *w, failure *why);
void exr_writer_destroy(exr_writer *w);
