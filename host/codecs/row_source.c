#include "codecs/row_source.h"

#include "base/os/system.h"
#include "base/os/thread.h"

typedef struct {
    const row_source *source;
    rgb8 *out;
} row_task;

static void paint_one_row(void *user, size_t row) {
    const row_task *p = user;
    const row_source *s = p->source;
    s->paint(s->user, s->first + (uint32_t)row, p->out + row * s->width);
}

void paint_source(const row_source *source, rgb8 *out) {
    const double start = now();
    parallel_for(source->rows, paint_one_row, &(row_task){source, out});
    trace_span(source->trace, SPAN_COLORING, NULL, start, "colouring");
}

void copy_pixel_row(const void *user, uint32_t row, void *out) {
    const pixel_rows *from = user;
    memcpy(out, from->pixels + (size_t)row * from->width, from->width * sizeof(rgb8));
}
