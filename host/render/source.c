#include "render/source.h"

#include "base/system.h"

#include <stdlib.h>

/* Beyond this, half of an image is too much to keep. */
enum { MAX_REMEMBERED_PIXELS = 5 << 20 };

struct source {
    engine *engine;
    pthread_mutex_t lock;
    field upper_half;
    bool *has_row;
};

source *source_create(engine *e, failure *why) {
    source *s = e ? allocate(1, sizeof *s, why) : NULL;
    if (!s) {
        engine_destroy(e);
        return NULL;
    }
    s->engine = e;
    pthread_mutex_init(&s->lock, NULL);
    return s;
}

void source_destroy(source *s) {
    if (!s)
        return;
    engine_destroy(s->engine);
    pthread_mutex_destroy(&s->lock);
    field_free(&s->upper_half);
    free(s->has_row);
    free(s);
}

engine *source_engine(const source *s) {
    return s->engine;
}

bool source_compute(source *s, const band *b, field out, double weight, failure *why) {
    pthread_mutex_lock(&s->lock);
    const bool ok = engine_compute(s->engine, b, out, weight, why);
    pthread_mutex_unlock(&s->lock);
    return ok;
}

static bool compute_mirrored(source *s, const band *b, uint32_t height, field out, double weight,
                             failure *why) {
    const uint32_t width = b->width, half = height / 2,
                   end = b->top + (uint32_t)(b->pixels / width);
    if (!s->has_row && !(field_allocate(&s->upper_half, (size_t)width * half, out.distances, why) &&
                         (s->has_row = allocate(height, sizeof(bool), why))))
        return false;
    for (uint32_t row = b->top, next = 0; row < end; row = next) {
        const field here = field_from(out, (size_t)(row - b->top) * width);
        next = row + 1;
        if (s->has_row[height - 1 - row]) {
            field_copy(here, field_from(s->upper_half, (size_t)(height - 1 - row) * width), width);
            if (!report_progress(engine_watcher(s->engine), width * weight, why))
                return false;
            continue;
        }
        while (next < end && next != height - half && !s->has_row[height - 1 - next])
            next++;
        const band rows = band_of_rows(width, row, next - row);
        if (!engine_compute(s->engine, &rows, here, weight, why))
            return false;
        for (uint32_t kept = row; kept < MIN(next, half); kept++) {
            field_copy(field_from(s->upper_half, (size_t)kept * width),
                       field_from(here, (size_t)(kept - row) * width), width);
            s->has_row[kept] = true;
        }
    }
    engine_statistics(s->engine)->ended = now();
    return true;
}

bool source_compute_rows(source *s, const band *b, uint32_t height, field out, double weight,
                         failure *why) {
    const problem *task = engine_problem(s->engine);
    /* The reference takes no shortcuts: it is the definition. */
    if (!task->has_shortcuts || !task->allows_mirror || !engine_plan(s->engine)->strategy ||
        (size_t)b->width * (height / 2) > MAX_REMEMBERED_PIXELS)
        return source_compute(s, b, out, weight, why);
    pthread_mutex_lock(&s->lock);
    const bool ok = compute_mirrored(s, b, height, out, weight, why);
    pthread_mutex_unlock(&s->lock);
    return ok;
}
