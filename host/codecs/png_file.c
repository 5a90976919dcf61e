#include "codecs/png_file.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>

struct png_writer {
    png_structp png;
    png_infop info;
    output_file *file;
    packed_rows written;
    bool lacked_memory; /* libpng only warns, and leaves out the text. */
    failure *why;       /* of the call under way */
};

static void on_error(png_structp png, png_const_charp message) {
    const png_writer *w = png_get_error_ptr(png);
    if (w->lacked_memory)
        (void)OUT_OF_MEMORY(w->why);
    else
        (void)FAIL(w->why, ESC_ERROR_IO, "cannot write '%s': %s", w->file->path, message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png; /* The library never prints, and libpng otherwise would. */
    (void)message;
}

static png_voidp on_allocate(png_structp png, png_alloc_size_t size) {
    png_writer *w = png_get_mem_ptr(png);
    void *memory = malloc(size);
    w->lacked_memory |= !memory;
    return memory;
}

static void on_free(png_structp png, png_voidp memory) {
    (void)png;
    free(memory);
}

static void on_bytes(png_structp png, png_bytep bytes, size_t size) {
    const png_writer *w = png_get_io_ptr(png);
    if (!output_write(w->file, bytes, size, w->why))
        png_longjmp(png, 1);
}

static void on_flush(png_structp png) {
    (void)png;
}

static bool write_chunk(png_writer *w, const char *type, const void *bytes, size_t size,
                        failure *why) {
    w->why = why;
    if (setjmp(png_jmpbuf(w->png)))
        return false;
    png_write_chunk(w->png, (png_const_bytep)type, bytes, size);
    return true;
}

static bool write_head(png_writer *w, const picture_spec *spec) {
    if (setjmp(png_jmpbuf(w->png)))
        return false;
    png_set_write_fn(w->png, w, on_bytes, on_flush);
    png_set_IHDR(w->png, w->info, spec->width, spec->height, spec->packing.has_words ? 16 : 8,
                 PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    png_set_sRGB(w->png, w->info, PNG_sRGB_INTENT_PERCEPTUAL);
    const png_text text = {.compression = PNG_TEXT_COMPRESSION_NONE,
                           .key = PNG_LOCATION_KEYWORD,
                           .text = (png_charp)spec->location};
    png_set_text(w->png, w->info, &text, spec->location ? 1 : 0);
    const png_uint_32 pixels_a_metre = (png_uint_32)lround(spec->dpi / 0.0254);
    if (pixels_a_metre)
        png_set_pHYs(w->png, w->info, pixels_a_metre, pixels_a_metre, PNG_RESOLUTION_METER);
    png_write_info(w->png, w->info);
    return !w->lacked_memory || OUT_OF_MEMORY(w->why);
}

png_writer *png_begin(output_file *file, const picture_spec *spec, failure *why) {
    static const uint8_t zlib_header[] = {0x78, 0x01};
    png_writer *w = allocate(1, sizeof *w, why);
    if (!w)
        return NULL;
    *w = (png_writer){.file = file, .why = why};
    w->png = png_create_write_struct_2(PNG_LIBPNG_VER_STRING, w, on_error, on_warning, w,
                                       on_allocate, on_free);
    w->info = w->png ? png_create_info_struct(w->png) : NULL;
    if ((w->info || OUT_OF_MEMORY(why)) && write_head(w, spec) &&
        write_chunk(w, "IDAT", zlib_header, sizeof zlib_header, why))
        return w;
    png_writer_destroy(w);
    return NULL;
}

bool png_add_rows(png_writer *w, const packed_rows *summary, const void *bytes, failure *why) {
    enum { CHUNK_SIZE = 1 << 20 }; /* Readers limit the size of a chunk. */
    join_deflated(&w->written, summary);
    for (size_t at = 0; at < summary->packed_size; at += CHUNK_SIZE)
        if (!write_chunk(w, "IDAT", (const char *)bytes + at,
                         MIN(summary->packed_size - at, CHUNK_SIZE), why))
            return false;
    return true;
}

bool png_end(png_writer *w, failure *why) {
    uint8_t end[6] = {0x03, 0x00}; /* an empty final block, then the checksum */
    png_save_uint_32(end + 2, (png_uint_32)w->written.adler);
    TRY(write_chunk(w, "IDAT", end, sizeof end, why));
    return write_chunk(w, "IEND", NULL, 0, why);
}

void png_writer_destroy(png_writer *w) {
    if (w)
        png_destroy_write_struct(&w->png, &w->info);
    free(w);
}
