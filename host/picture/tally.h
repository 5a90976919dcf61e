/* What a job notes of its counts: whether any escaped, and which of them --verify compared. */
#pragma once

#include "render/renderer.h"
#include "schedule/scheduler.h"

enum {
    TALLY_ESCAPES,      /* regions with one */
    TALLY_BY_REFERENCE, /* counts that it drew, and that were compared with nothing */
    TALLY_CHECKED,      /* counts, for each arithmetic from here on */
};

/* A renderer whose counts go into a picture. */
typedef struct {
    renderer *renderer;
    tally *notes;
    bool verifies;
} tallied_renderer;

/* As render_region(). `drawn` of the pixels are no other region's. With `verifies`, it fails unless
 * all equal the scalar reference's. */
bool render_tallied(const tallied_renderer *t, const region *area, planes out, double weight,
                    size_t drawn, failure *why);

/* Says exactly what --verify has compared, in a job of so many tiles. */
void report_checks(const job_outcome *outcome, size_t tiles, reporter *log);
