/* JPEG files: writing one through libjpeg, and finding the location in its comments. */
#pragma once

#include "codecs/picture_file.h"

enum { MAX_JPEG_SIDE = 65500 };

typedef struct jpeg_writer jpeg_writer;

/* Writes all that comes before the pixels. */
jpeg_writer *jpeg_writer_begin(output_file *file, const picture_spec *spec, failure *why);
bool jpeg_writer_add_rows(jpeg_writer *w, const rgb8 *pixels, size_t rows, failure *why);
bool jpeg_writer_end(jpeg_writer *w, failure *why);
void jpeg_writer_destroy(jpeg_writer *w);

bool is_jpeg_signature(const char *bytes, size_t size);
/* `start` holds the bytes that have been read from the stream already. */
bool read_jpeg_location(FILE *stream, const char *start, size_t size, buffer *text, failure *why);
