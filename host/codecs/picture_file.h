/* A picture file of any format. Runs of rows are packed apart, on any thread or machine, and then
 * added in order. */
#pragma once

#include "base/os/file.h"
#include "base/reporter.h"
#include "codecs/exr_rows.h"
#include "codecs/png_rows.h"

typedef enum { FORMAT_PNG, FORMAT_JPEG, FORMAT_EXR } picture_format;

/* What packing depends on. */
typedef struct {
    picture_format format;
    exr_layout exr;
    bool has_words; /* A PNG has 16 bits a part. */
} picture_packing;

typedef struct {
    picture_packing packing;
    uint32_t width, height;
    uint32_t quality;     /* of a JPEG */
    const char *location; /* or NULL */
    double dpi;           /* or 0 */
} picture_spec;

/* The format that a path's extension names. Any other extension means PNG. */
picture_format format_of(const char *path);
bool check_picture_size(picture_format format, uint32_t width, uint32_t height, failure *why);

bool pack_rows(const picture_packing *packing, const row_source *source, buffer *out,
               packed_rows *summary, failure *why);

typedef struct {
    uint32_t width;
    struct png_writer *png;
    struct jpeg_writer *jpeg;
    struct exr_writer *exr;
} picture_writer;

/* Call picture_writer_close() whether or not this succeeds. */
bool picture_writer_open(picture_writer *w, output_file *file, const picture_spec *spec,
                         failure *why);
bool picture_writer_add(picture_writer *w, const packed_rows *summary, const char *bytes,
                        failure *why);
bool picture_writer_end(picture_writer *w, failure *why);
void picture_writer_close(picture_writer *w);

/* Opens, writes and ends a picture whose rows are at hand. Each row adds 1 to the progress. */
bool write_picture(output_file *file, const picture_spec *spec, row_source source,
                   reporter *watcher, failure *why);
bool write_png(output_file *file, uint32_t width, uint32_t height, row_painter paint,
               const void *user, const char *location, reporter *watcher, failure *why);
