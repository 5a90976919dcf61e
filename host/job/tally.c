#include "job/tally.h"

#include "scalar/compare.h"

#include <inttypes.h>

bool tally_band(count_tally *t, bool verifies, const source *from, const band *b, field got,
                size_t drawn, failure *why) {
    for (size_t i = 0; i < b->pixels && !t->has_escape; i++)
        if (got.samples[i].count)
            t->has_escape = true;
    if (!verifies)
        return true;
    const engine *e = source_engine(from);
    if (!engine_plan(e)->strategy) {
        t->by_reference += drawn;
        return true;
    }
    if (!check_field(engine_problem(e), b, got, engine_watcher(e), why))
        return false;
    t->checked[engine_plan(e)->arithmetic - arithmetics] += drawn;
    return true;
}

void tally_add(count_tally *total, const count_tally *more) {
    for (size_t i = 0; i < arithmetic_count; i++)
        total->checked[i] += more->checked[i];
    total->by_reference += more->by_reference;
    if (more->has_escape)
        total->has_escape = true;
}

void report_checks(const count_tally *t, size_t resumed, size_t pieces, reporter *log) {
    buffer parts = {0};
    uint64_t total = 0;
    for (size_t i = 0; i < arithmetic_count; i++) {
        const uint64_t checked = t->checked[i];
        if (checked)
            buffer_printf(&parts, "%s%" PRIu64 " in %s", total ? ", " : "", checked,
                          arithmetics[i].name);
        total += checked;
    }
    if (total)
        report(log, ESC_LOG_NOTE, "verified: %s%" PRIu64 " counts equal the reference's (%s)",
               resumed || t->by_reference ? "" : "all ", total, buffer_text(&parts));
    if (t->by_reference)
        report(log, ESC_LOG_WARNING,
               "not checked: the reference itself drew %" PRIu64
               " counts, so there is nothing to compare them with",
               (uint64_t)t->by_reference);
    if (resumed)
        report(log, ESC_LOG_WARNING, "not checked: %zu of the %zu pieces came from the checkpoint",
               resumed, pieces);
    buffer_free(&parts);
}

void warn_of_no_escape(const char *what, uint32_t max_iter, reporter *log) {
    report(log, ESC_LOG_WARNING,
           "nothing escaped in %s within %u iterations, so it is all one colour; try a larger "
           "--max-iter, or a larger --radius to find the set's edge",
           what, max_iter);
}
