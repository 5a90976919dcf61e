#include "codecs/jpeg_file.h"

#include "base/text.h"

#include <jerror.h>
#include <jpeglib.h>
#include <math.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

enum { MARKER = 0xff, START_OF_IMAGE = 0xd8, START_OF_SCAN = 0xda, LONGEST_COMMENT = 65533 };

struct jpeg_writer {
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_destination_mgr destination;
    jmp_buf on_error;
    output_file *file;
    failure *why; /* of the call under way */
    JOCTET bytes[1 << 16];
};

static void on_error(j_common_ptr jpeg) {
    jpeg_writer *w = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
        (void)OUT_OF_MEMORY(w->why);
    else
        (void)FAIL(w->why, ESC_ERROR_IO, "cannot write '%s': %s", w->file->path, message);
    longjmp(w->on_error, 1);
}

static void on_warning(j_common_ptr jpeg) {
    (void)jpeg; /* The library never prints, and libjpeg otherwise would. */
}

static void empty_bytes(j_compress_ptr jpeg) {
    jpeg_writer *w = jpeg->client_data;
    w->destination.next_output_byte = w->bytes;
    w->destination.free_in_buffer = sizeof w->bytes;
}

static void write_bytes(jpeg_writer *w, size_t size) {
    if (!output_write(w->file, w->bytes, size, w->why))
        longjmp(w->on_error, 1);
    empty_bytes(&w->jpeg);
}

static boolean on_full(j_compress_ptr jpeg) {
    jpeg_writer *w = jpeg->client_data;
    write_bytes(w, sizeof w->bytes);
    return TRUE;
}

static void on_end(j_compress_ptr jpeg) {
    jpeg_writer *w = jpeg->client_data;
    write_bytes(w, sizeof w->bytes - w->destination.free_in_buffer);
}

static void write_comments(jpeg_writer *w, const char *text) {
    for (size_t at = 0, size = strlen(text); at < size; at += LONGEST_COMMENT)
        jpeg_write_marker(&w->jpeg, JPEG_COM, (const JOCTET *)text + at,
                          (unsigned)MIN(size - at, LONGEST_COMMENT));
}

static bool write_head(jpeg_writer *w, const picture_spec *spec) {
    if (setjmp(w->on_error))
        return false;
    jpeg_create_compress(&w->jpeg);
    w->jpeg.dest = &w->destination;
    w->jpeg.image_width = spec->width;
    w->jpeg.image_height = spec->height;
    w->jpeg.input_components = 3;
    w->jpeg.in_color_space = JCS_RGB;
    jpeg_set_defaults(&w->jpeg);
    jpeg_set_quality(&w->jpeg, (int)spec->quality, TRUE);
    if (spec->dpi > 0) {
        w->jpeg.density_unit = 1; /* the inch */
        w->jpeg.X_density = (UINT16)lround(spec->dpi);
        w->jpeg.Y_density = w->jpeg.X_density;
    }
    /* Filaments are a pixel wide, so colour is kept at full resolution. */
    w->jpeg.comp_info[0].h_samp_factor = 1;
    w->jpeg.comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(&w->jpeg, TRUE);
    write_comments(w, spec->location ? spec->location : "");
    return true;
}

jpeg_writer *jpeg_writer_begin(output_file *file, const picture_spec *spec, failure *why) {
    jpeg_writer *w = allocate(1, sizeof *w, why);
    if (!w)
        return NULL;
    w->file = file;
    w->why = why;
    w->jpeg.client_data = w;
    w->jpeg.err = jpeg_std_error(&w->errors);
    w->errors.error_exit = on_error;
    w->errors.output_message = on_warning;
    w->destination = (struct jpeg_destination_mgr){NULL, 0, empty_bytes, on_full, on_end};
    if (write_head(w, spec))
        return w;
    jpeg_writer_destroy(w);
    return NULL;
}

static void write_rows(jpeg_writer *w, const rgb8 *pixels, size_t rows) {
    for (size_t row = 0; row < rows; row++)
        jpeg_write_scanlines(&w->jpeg, &(JSAMPROW){(JSAMPROW)(pixels + row * w->jpeg.image_width)},
                             1);
}

bool jpeg_writer_add_rows(jpeg_writer *w, const rgb8 *pixels, size_t rows, failure *why) {
    w->why = why;
    if (setjmp(w->on_error))
        return false;
    write_rows(w, pixels, rows);
    return true;
}

bool jpeg_writer_end(jpeg_writer *w, failure *why) {
    w->why = why;
    if (setjmp(w->on_error))
        return false;
    jpeg_finish_compress(&w->jpeg);
    return true;
}

void jpeg_writer_destroy(jpeg_writer *w) {
    if (w)
        jpeg_destroy_compress(&w->jpeg);
    free(w);
}

bool is_jpeg_signature(const char *bytes, size_t size) {
    return size >= 3 && !memcmp(bytes, (const uint8_t[]){MARKER, START_OF_IMAGE, MARKER}, 3);
}

typedef struct {
    FILE *stream;
    const char *start;
    size_t size, taken;
} byte_source;

static int next_byte(byte_source *s) {
    return s->taken < s->size ? (uint8_t)s->start[s->taken++] : getc(s->stream);
}

/* libjpeg would have to start from the first byte, which a pipe has given already. */
bool read_jpeg_location(FILE *stream, const char *start, size_t size, buffer *text, failure *why) {
    byte_source s = {stream, start, size, 2};
    while (next_byte(&s) == MARKER && text->size <= MAX_TEXT_SIZE) {
        int kind = next_byte(&s);
        while (kind == MARKER)
            kind = next_byte(&s);
        if (kind == START_OF_SCAN)
            return buffer_is_whole(text, why) &&
                   (text->size || REFUSE(why, "this JPEG carries no parameters of a fractal"));
        const int high = next_byte(&s), low = next_byte(&s);
        for (int remaining = high * 256 + low - 2; remaining > 0; remaining--) {
            const char byte = (char)next_byte(&s);
            buffer_append(text, &byte, kind == JPEG_COM && byte);
        }
    }
    if (text->size > MAX_TEXT_SIZE)
        return REFUSE(why, "its text is larger than the limit of %d MiB", MAX_TEXT_SIZE >> 20);
    return REFUSE(why, "this JPEG is damaged or cut short");
}
