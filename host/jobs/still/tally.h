/* What a job notes of its counts: whether any escaped, and which of them --verify compared. */
#pragma once

#include "engine/launch/renderer.h"
#include "jobs/schedule/scheduler.h"

enum {
    TALLY_ESCAPES,      /* regions with one */
    TALLY_BY_REFERENCE, /* counts that it drew, and that were compared with nothing */
    TALLY_COLORS,       /* pixels that a device painted, and the host painted alike */
    TALLY_CHECKED,      /* counts, for each arithmetic from here on */
};

/* Says exactly what --verify has compared, in a job of so many tiles. */
void report_checks(const job_outcome *outcome, size_t tiles, reporter *log);
