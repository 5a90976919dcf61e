/* Writing a PNG through libpng, from rows that are already deflated. */
#pragma once

#include "codecs/picture_file.h"

#define PNG_LOCATION_KEYWORD "escapade"

typedef struct png_writer png_writer;

/* Writes all that comes before the pixels. */
png_writer *png_begin(output_file *file, const picture_spec *spec, failure *why);
bool png_add_rows(png_writer *w, const packed_rows *summary, const void *bytes, failure *why);
bool png_end(png_writer *w, failure *why);
void png_writer_destroy(png_writer *w);
