#include "jobs/still/tally.h"

#include <inttypes.h>

void report_checks(const job_outcome *outcome, size_t tiles, reporter *log) {
    const uint64_t *counts = outcome->tally.counts;
    buffer parts = {0};
    uint64_t total = 0;
    for (size_t i = 0; i < arithmetic_count; i++) {
        const uint64_t checked = counts[TALLY_CHECKED + i];
        if (checked)
            buffer_printf(&parts, "%s%" PRIu64 " in %s", total ? ", " : "", checked,
                          arithmetics[i].name);
        total += checked;
    }
    if (total)
        report(log, ESC_LOG_NOTE, "verified: %s%" PRIu64 " counts equal the reference's (%s)",
               outcome->resumed || counts[TALLY_BY_REFERENCE] ? "" : "all ", total,
               buffer_text(&parts));
    if (counts[TALLY_COLORS])
        report(log, ESC_LOG_NOTE,
               "verified: %" PRIu64 " colours from the device equal the reference's",
               counts[TALLY_COLORS]);
    if (counts[TALLY_BY_REFERENCE])
        report(log, ESC_LOG_WARNING,
               "not checked: the reference itself drew %" PRIu64 " counts, so %s",
               counts[TALLY_BY_REFERENCE],
               total ? "there is nothing to compare them with" : "no kernel was checked");
    if (outcome->resumed)
        report(log, ESC_LOG_WARNING, "not checked: %zu of the %zu tiles came from the checkpoint",
               outcome->resumed, tiles);
    buffer_free(&parts);
}
