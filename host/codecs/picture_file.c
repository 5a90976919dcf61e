#include "codecs/picture_file.h"

#include "base/os/system.h"
#include "base/text.h"
#include "codecs/exr_file.h"
#include "codecs/jpeg_file.h"
#include "codecs/png_file.h"

picture_format format_of(const char *path) {
    if (ends_with(path, ".jpg") || ends_with(path, ".jpeg"))
        return FORMAT_JPEG;
    return ends_with(path, ".exr") ? FORMAT_EXR : FORMAT_PNG;
}

bool check_picture_size(picture_format format, uint32_t width, uint32_t height, failure *why) {
    return format != FORMAT_JPEG || MAX(width, height) <= MAX_JPEG_SIDE ||
           REFUSE(why, "a JPEG takes at most %d pixels a side; write a .png instead",
                  MAX_JPEG_SIDE);
}

bool pack_rows(const picture_packing *packing, const row_source *source, buffer *out,
               packed_rows *summary, failure *why) {
    if (packing->format == FORMAT_PNG)
        return deflate_rows(source, packing->has_words, out, summary, why);
    const size_t start = out->size;
    if (packing->format == FORMAT_EXR) {
        const double began = now();
        TRY(pack_exr_rows(&packing->exr, source, out, why));
        trace_span(source->trace, SPAN_ENCODING, NULL, began, "colouring and encoding EXR rows");
    } else {
        /* libjpeg has to see every row in turn, and is quick. */
        char *pixels = buffer_extend(out, (size_t)source->width * source->rows * sizeof(rgb8));
        TRY(buffer_is_whole(out, why));
        paint_source(source, (rgb8 *)pixels);
    }
    *summary = (packed_rows){.packed_size = out->size - start};
    return true;
}

bool picture_writer_open(picture_writer *w, output_file *file, const picture_spec *spec,
                         failure *why) {
    const picture_format format = spec->packing.format;
    *w = (picture_writer){.width = spec->width};
    TRY(check_picture_size(format, spec->width, spec->height, why));
    if (format == FORMAT_PNG)
        w->png = png_begin(file, spec, why);
    else if (format == FORMAT_JPEG)
        w->jpeg = jpeg_writer_begin(file, spec, why);
    else
        w->exr = exr_writer_begin(file, spec->width, spec->height, &spec->packing.exr,
                                  spec->location, why);
    return w->png || w->jpeg || w->exr;
}

bool picture_writer_add(picture_writer *w, const packed_rows *summary, const char *bytes,
                        failure *why) {
    if (w->png)
        return png_add_rows(w->png, summary, bytes, why);
    if (w->jpeg)
        return jpeg_writer_add_rows(w->jpeg, (const rgb8 *)bytes,
                                    summary->packed_size / sizeof(rgb8) / w->width, why);
    return exr_writer_add_rows(w->exr, bytes, summary->packed_size, why);
}

bool picture_writer_end(picture_writer *w, failure *why) {
    if (w->png)
        return png_end(w->png, why);
    return w->jpeg ? jpeg_writer_end(w->jpeg, why) : exr_writer_end(w->exr, why);
}

void picture_writer_close(picture_writer *w) {
    png_writer_destroy(w->png);
    jpeg_writer_destroy(w->jpeg);
    exr_writer_destroy(w->exr);
    *w = (picture_writer){0};
}

bool write_picture(output_file *file, const picture_spec *spec, row_source source,
                   reporter *watcher, failure *why) {
    const uint32_t rows_at_once = (1 << 22) / spec->width + 1;
    buffer bytes = {0};
    picture_writer w;
    bool ok = picture_writer_open(&w, file, spec, why);
    source.width = spec->width;
    for (source.first = 0; ok && source.first < spec->height; source.first += rows_at_once) {
        packed_rows summary;
        source.rows = MIN(rows_at_once, spec->height - source.first);
        buffer_truncate(&bytes, 0);
        ok = pack_rows(&spec->packing, &source, &bytes, &summary, why);
        ok = ok && picture_writer_add(&w, &summary, bytes.data, why);
        ok = ok && report_progress(watcher, source.rows, why);
    }
    ok = ok && picture_writer_end(&w, why);
    picture_writer_close(&w);
    buffer_free(&bytes);
    return ok;
}

bool write_png(output_file *file, uint32_t width, uint32_t height, row_painter paint,
               const void *user, const char *location, reporter *watcher, failure *why) {
    const picture_spec spec = {.width = width, .height = height, .location = location};
    return write_picture(file, &spec, (row_source){.paint = paint, .user = user}, watcher, why);
}
