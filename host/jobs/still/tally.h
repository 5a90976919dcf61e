/* What a job notes of its counts: whether any escaped, and which of them --verify compared. */
#pragma once

#include "engine/launch/renderer.h"
#include "jobs/schedule/scheduler.h"

enum {
    TALLY_ESCAPES,      /* not 0 if any pixel escaped */
    TALLY_BY_REFERENCE, /* counts that the scalar reference drew, so nothing checked them */
    TALLY_COLORS,       /* pixels that a device painted, and the host painted alike */
    TALLY_CHECKED,      /* counts that were checked: one entry for each arithmetic */
};

/* Says exactly what --verify has compared, in a job of so many tiles. */
void report_checks(const job_outcome *outcome, size_t tiles, reporter *log);
