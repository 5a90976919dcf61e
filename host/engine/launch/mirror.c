#include "engine/launch/mirror.h"

#include <stdlib.h>

bool run_mirrored(mirror_store *m, pipeline *p, const region *area, planes out, double weight,
                  failure *why) {
    const kernel_stage *s = &p->stages[p->main];
    const uint32_t width = area->width, height = s->params->height, half = height / 2;
    const uint32_t end = area->top + (uint32_t)(area->pixels / width);
    if (!m->has_row) {
        planes_free(&m->upper_half);
        TRY(planes_allocate(&m->upper_half, (size_t)width * half, s->params->channels, why));
        TRY(m->has_row = allocate(height, sizeof(bool), why));
    }
    for (uint32_t row = area->top, next = 0; row < end; row = next) {
        const planes here = planes_from(out, (size_t)(row - area->top) * width);
        next = row + 1;
        if (m->has_row[height - 1 - row]) {
            planes_copy(here, planes_from(m->upper_half, (size_t)(height - 1 - row) * width),
                        width);
            TRY(report_progress(s->watcher, width * weight, why));
            continue;
        }
        while (next < end && next != height - half && !m->has_row[height - 1 - next])
            next++;
        const region rows = region_of_rows(width, row, next - row);
        TRY(pipeline_run(p, &rows, here, weight, why));
        for (uint32_t kept = row; kept < MIN(next, half); kept++) {
            planes_copy(planes_from(m->upper_half, (size_t)kept * width),
                        planes_from(here, (size_t)(kept - row) * width), width);
            m->has_row[kept] = true;
        }
    }
    return true;
}

void mirror_store_free(mirror_store *m) {
    planes_free(&m->upper_half);
    free(m->has_row);
}
