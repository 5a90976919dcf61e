#include "job/audit.h"

#include "base/system.h"
#include "deep/precise.h"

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
    if (!agreed) {
        report(
            a->watcher, ESC_LOG_WARNING,
            "not checked against MPFR: of %zu sampled pixels, too few were stable enough to tell",
            a->first);
        return true;
    }
    report(a->watcher, ESC_LOG_NOTE,
           "verified: %zu of %zu stable pixels agree with direct MPFR iteration (%zu more were too "
           "close to chaos to tell)",
           agreed, agreed + differed, a->first - agreed - differed);
    return true;
}

/* No pixel is taken twice, however few there are. */
static size_t choose_places(const grid *g, place places[MOST_SAMPLES]) {
    size_t count = 0;
    for (size_t i = 0; i < 8 * (size_t)MOST_SAMPLES && count < MOST_SAMPLES; i++) {
        const point at = grid_scatter(g, i);
        places[count] = (place){(uint32_t)at.x, (uint32_t)at.y};
        size_t same = 0;
        while (places[same].col != places[count].col || places[same].row != places[count].row)
            same++;
        count += same == count;
    }
    return count;
}

bool audit_counts(const scene *s, source *from, reporter *watcher, failure *why) {
    audit a = {.scene = s, .watcher = watcher};
    const size_t samples = choose_places(&s->grid, a.places);
    report_stage(watcher, "checking against MPFR", 0);
    bool ok = field_allocate(&a.got, MOST_SAMPLES, true, why) &&
              source_compute(from, &(band){.pixels = samples, .list = a.places}, a.got, 0, why);
    for (const double start = now(); ok && a.first < samples && now() - start < PATIENCE_SECONDS;) {
        const size_t round = MIN(ROUND, samples - a.first);
        parallel_for(round, judge, &a);
        a.first += round;
        ok = report_progress(watcher, 0, why);
    }
    ok = ok && sum_up(&a, why);
    field_free(&a.got);
    return ok;
}
