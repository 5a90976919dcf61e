#include "codecs/exr_file.h"

#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <openexr.h>
#include <stdlib.h>

struct exr_writer {
    exr_context_t exr;
    output_file *file;
    uint64_t position; /* in the file */
    int32_t row;
    bool has_failed;
    failure why; /* of the first write that failed */
};

static void on_error(exr_const_context_t exr, exr_result_t code, const char *message) {
    (void)exr; /* The library never prints, and OpenEXR otherwise would. */
    (void)code;
    (void)message;
}

static int64_t on_write(exr_const_context_t exr, void *user, const void *bytes, uint64_t size,
                        uint64_t at, exr_stream_error_func_ptr_t report_error) {
    exr_writer *w = user;
    (void)exr;
    (void)report_error;
    if (w->has_failed)
        return -1;
    if (at != w->position && !seek_stream(w->file->stream, (int64_t)at, SEEK_SET))
        w->has_failed =
            !FAIL(&w->why, ESC_ERROR_IO, "cannot write '%s': %s%s", w->file->path, strerror(errno),
                  errno == ESPIPE ? "; an EXR cannot go to a pipe" : "");
    else
        w->has_failed = !output_write(w->file, bytes, size, &w->why);
    w->position = at + size;
    return w->has_failed ? -1 : (int64_t)size;
}

static bool succeeded(const exr_writer *w, exr_result_t code, failure *why) {
    if (w->has_failed) {
        *why = w->why;
        return false;
    }
    if (code == EXR_ERR_OUT_OF_MEMORY)
        return OUT_OF_MEMORY(why);
    return code == EXR_ERR_SUCCESS || FAIL(why, ESC_ERROR_IO, "cannot write '%s': %s",
                                           w->file->path, exr_get_default_error_message(code));
}

static bool write_attributes(exr_writer *w, const exr_layout *layout, const char *location,
                             failure *why) {
    char limit[32];
    format_text(limit, sizeof limit, "%" PRIu64, layout->max_iter);
    const exr_result_t code =
        layout->max_iter > INT32_MAX
            ? exr_attr_set_string(w->exr, 0, "Iterations", limit)
            : exr_attr_set_int(w->exr, 0, "Iterations", (int32_t)layout->max_iter);
    TRY(succeeded(w, code, why));
    TRY(succeeded(w, exr_attr_set_int(w->exr, 0, "IterationsBias", EXR_COUNT_BIAS), why));
    TRY(succeeded(w, exr_attr_set_float(w->exr, 0, EXR_LEVEL_ATTRIBUTE, layout->level), why));
    return !location ||
           succeeded(w, exr_attr_set_string(w->exr, 0, EXR_LOCATION_ATTRIBUTE, location), why);
}

static bool write_head(exr_writer *w, int32_t width, int32_t height, const exr_layout *layout,
                       const char *location, failure *why) {
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = on_error;
    setup.write_fn = on_write;
    setup.user_data = w;
    TRY(succeeded(w, exr_start_write(&w->exr, w->file->path, EXR_WRITE_FILE_DIRECTLY, &setup),
                  why));
    TRY(succeeded(w, exr_add_part(w->exr, NULL, EXR_STORAGE_SCANLINE, &(int){0}), why));
    TRY(succeeded(
        w, exr_initialize_required_attr_simple(w->exr, 0, width, height, EXR_COMPRESSION_ZIPS),
        why));
    exr_channel channels[MAX_EXR_CHANNELS];
    for (size_t i = 0, count = list_exr_channels(layout, channels); i < count; i++) {
        const exr_content content = channels[i].content;
        const exr_pixel_type_t type = content <= EXR_BLUE         ? EXR_PIXEL_HALF
                                      : content <= EXR_HIGH_COUNT ? EXR_PIXEL_UINT
                                                                  : EXR_PIXEL_FLOAT;
        TRY(succeeded(
            w,
            exr_add_channel(w->exr, 0, channels[i].name, type, EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1),
            why));
    }
    TRY(write_attributes(w, layout, location, why));
    return succeeded(w, exr_write_header(w->exr), why);
}

exr_writer *exr_writer_begin(output_file *file, uint32_t width, uint32_t height,
                             const exr_layout *layout, const char *location, failure *why) {
    exr_writer *w = allocate(1, sizeof *w, why);
    if (!w)
        return NULL;
    w->file = file;
    if (write_head(w, (int32_t)width, (int32_t)height, layout, location, why))
        return w;
    exr_writer_destroy(w);
    return NULL;
}

bool exr_writer_add_rows(exr_writer *w, const char *bytes, size_t size, failure *why) {
    for (size_t at = 0; at < size; w->row++) {
        uint32_t length = 0;
        memcpy(&length, bytes + at, MIN(sizeof length, size - at));
        at += sizeof length;
        if (at + length > size)
            return FAIL(why, ESC_ERROR_IO, "row %d has the wrong size", w->row);
        TRY(succeeded(w, exr_write_scanline_chunk(w->exr, 0, w->row, bytes + at, length), why));
        at += length;
    }
    return true;
}

bool exr_writer_end(exr_writer *w, failure *why) {
    return succeeded(w, exr_finish(&w->exr), why);
}

void exr_writer_destroy(exr_writer *w) {
    if (w && w->exr)
        exr_finish(&w->exr);
    free(w);
}
