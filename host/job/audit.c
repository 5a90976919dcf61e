#include "job/audit.h"

#include "base/system.h"
#include "deep/precise.h"

#include <math.h>

enum { MOST_SAMPLES = 128, ROUND = 8 };
#define PATIENCE_SECONDS 5

typedef enum { UNSTABLE, AGREES, DIFFERS } verdict;

typedef struct {
    const scene *scene;
    reporter *watcher;
    place places[MOST_SAMPLES];
    field got;
    uint32_t direct[MOST_SAMPLES];
    verdict verdicts[MOST_SAMPLES];
    size_t first; /* of this round */
} audit;

static void judge(void *user, size_t index) {
    audit *a = user;
    index += a->first;
    const place at = a->places[index];
    a->direct[index] = precise_count(a->scene, at.col, at.row, a->watcher);
    if (precise_is_stable(a->scene, at.col, at.row, a->direct[index], a->watcher))
        a->verdicts[index] = a->direct[index] == a->got.samples[index].count ? AGREES : DIFFERS;
}

static bool sum_up(const audit *a, failure *why) {
    size_t agreed = 0, differed = 0, example = 0;
    for (size_t i = 0; i < a->first; i++) {
        agreed += a->verdicts[i] == AGREES;
        if (a->verdicts[i] == DIFFERS && !differed++)
            example = i;
    }
    /* A chaotic pixel can pass for stable by chance, so an odd one proves nothing. */
    if (differed > 1 + agreed / 50)
        return FAIL(why, ESC_ERROR_MISMATCH,
                    "only %zu of %zu stable pixels agree with direct MPFR iteration; column %u, "
                    "row %u has count %u, not %u",
                    agreed, agreed + differed, a->places[example].col, a->places[example].row,
                    a->got.samples[example].count, a->direct[example]);
    report(a->watcher, ESC_LOG_NOTE,
           "verified: %zu of %zu stable pixels agree with direct MPFR iteration (%zu more were too "
           "close to chaos to tell)",
           agreed, agreed + differed, a->first - agreed - differed);
    return true;
}

bool audit_counts(const scene *s, source *from, reporter *watcher, failure *why) {
    audit a = {.scene = s, .watcher = watcher};
    /* Steps of the plastic ratio: however few are used, they are spread over the image. */
    for (size_t i = 0; i < MOST_SAMPLES; i++)
        a.places[i] = (place){(uint32_t)(fmod(0.3 + 0.7548776662 * (double)i, 1) * s->grid.width),
                              (uint32_t)(fmod(0.3 + 0.5698402910 * (double)i, 1) * s->grid.height)};
    report_stage(watcher, "checking against MPFR", 0);
    bool ok =
        field_allocate(&a.got, MOST_SAMPLES, true, why) &&
        source_compute(from, &(band){.pixels = MOST_SAMPLES, .list = a.places}, a.got, 0, why);
    for (const double start = now();
         ok && a.first < MOST_SAMPLES && now() - start < PATIENCE_SECONDS; a.first += ROUND) {
        parallel_for(ROUND, judge, &a);
        ok = report_progress(watcher, 0, why);
    }
    ok = ok && sum_up(&a, why);
    field_free(&a.got);
    return ok;
}
