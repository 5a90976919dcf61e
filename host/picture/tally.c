#include "picture/tally.h"

#include "scalar/compare.h"

#include <inttypes.h>

bool render_tallied(const tallied_renderer *t, const region *area, planes out, double weight,
                    size_t drawn, failure *why) {
    assert(TALLY_CHECKED + arithmetic_count <= COUNT_OF(t->notes->counts));
    const renderer_info info = renderer_describe(t->renderer);
    uint64_t *counts = t->notes->counts;
    TRY(render_region(t->renderer, area, out, weight, why));
    for (size_t i = 0; i < area->pixels && !counts[TALLY_ESCAPES]; i++)
        counts[TALLY_ESCAPES] = out.samples[i].count != 0;
    if (t->verifies && info.device)
        TRY(check_planes(info.params, area, out, info.watcher, why));
    if (t->verifies)
        counts[info.device ? TALLY_CHECKED + (info.params->arithmetic - arithmetics)
                           : TALLY_BY_REFERENCE] += drawn;
    return true;
}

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
    if (counts[TALLY_BY_REFERENCE])
        report(log, ESC_LOG_WARNING,
               "not checked: the reference itself drew %" PRIu64
               " counts, so there is nothing to compare them with",
               counts[TALLY_BY_REFERENCE]);
    if (outcome->resumed)
        report(log, ESC_LOG_WARNING, "not checked: %zu of the %zu tiles came from the checkpoint",
               outcome->resumed, tiles);
    buffer_free(&parts);
}
