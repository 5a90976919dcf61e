#include "jobs/still/mpfr_check.h"

#include "base/os/system.h"
#include "base/os/thread.h"
#include "engine/probe/finer.h"

#include <inttypes.h>

enum { MOST_SAMPLES = 128, GROUP = 8, LONGEST_DIRECT_ORBIT = 1 << 25 };
#define PATIENCE_SECONDS 5

typedef enum { UNSTABLE, AGREES, DIFFERS } verdict;

typedef struct {
    const request *request;
    const device_set *drawer;
    reporter *watcher;
    pixel_coord places[MOST_SAMPLES];
    planes got;
    uint64_t direct[MOST_SAMPLES];
    verdict verdicts[MOST_SAMPLES];
    size_t first; /* of this group */
} mpfr_check;

static void check_sample(void *user, size_t index) {
    mpfr_check *c = user;
    index += c->first;
    const pixel_coord at = c->places[index];
    /* Direct iteration takes a microsecond a step at best. */
    const uint64_t count = count_at(&c->got, index);
    if ((count ? count : c->request->max_iter) > LONGEST_DIRECT_ORBIT)
        return;
    const finer direct = {FINER_DIRECT, c->request, .watcher = c->watcher};
    const uint64_t limit = MIN(c->request->max_iter, LONGEST_DIRECT_ORBIT);
    const pixel_result right = finer_pixel(&direct, at, limit);
    const sensitivity near = finer_sensitivity(&direct, at, limit, &right);
    c->direct[index] = right.count;
    if (near.keeps_count && right.count == count)
        c->verdicts[index] = AGREES;
    else if (near.keeps_count && (near.is_stable || finer_outlasts(&direct, at, count)))
        c->verdicts[index] = DIFFERS;
}

/* The user may choose an arithmetic that is too coarse. Only `deep` should never be. */
static bool may_differ(const mpfr_check *c) {
    const arithmetic *named = c->request->engine.arithmetic;
    return named && (named != find_arithmetic("deep") || c->drawer->choice.is_coarse);
}

static bool sum_up(const mpfr_check *c, failure *why) {
    size_t agreed = 0, differed = 0, example = 0;
    for (size_t i = 0; i < c->first; i++) {
        agreed += c->verdicts[i] == AGREES;
        if (c->verdicts[i] == DIFFERS && !differed++)
            example = i;
    }
    /* A chaotic pixel can pass for stable by chance, so a rare mismatch proves nothing. */
    const bool is_wrong = differed > 1 + agreed / 50;
    if (is_wrong && may_differ(c)) {
        report(c->watcher, ESC_LOG_WARNING,
               "%s is too coarse for this view: %.0f%% of the stable pixels (%zu of %zu sampled) "
               "differ from direct MPFR iteration",
               c->drawer->params.arithmetic->name,
               100 * (double)differed / (double)(agreed + differed), differed, agreed + differed);
        return true;
    }
    if (is_wrong)
        return FAIL(why, ESC_ERROR_MISMATCH,
                    "only %zu of %zu stable pixels agree with direct MPFR iteration; column %u, "
                    "row %u has count %" PRIu64 ", not %" PRIu64,
                    agreed, agreed + differed, c->places[example].col, c->places[example].row,
                    count_at(&c->got, example), c->direct[example]);
    if (!agreed) {
        report(c->watcher, ESC_LOG_WARNING,
               "not checked against MPFR: of %zu sampled pixels, too few were stable and short "
               "enough to tell",
               c->first);
        return true;
    }
    report(c->watcher, ESC_LOG_NOTE,
           "%s%zu of %zu stable pixels agree with direct MPFR iteration (%zu more were too "
           "long or too close to chaos to tell)",
           c->drawer->opened.devices[0] ? "verified: " : "", agreed, agreed + differed,
           c->first - agreed - differed);
    return true;
}

/* No pixel is taken twice, however few there are. */
static size_t choose_places(const grid *g, pixel_coord places[MOST_SAMPLES]) {
    size_t count = 0;
    for (size_t i = 0; i < 8 * (size_t)MOST_SAMPLES && count < MOST_SAMPLES; i++) {
        const point at = grid_scatter(g, i);
        places[count] = (pixel_coord){(uint32_t)at.x, (uint32_t)at.y};
        size_t same = 0;
        while (places[same].col != places[count].col || places[same].row != places[count].row)
            same++;
        count += same == count;
    }
    return count;
}

static bool check_grid(const request *req, const device_set *drawer, reporter *watcher,
                       failure *why) {
    if (is_fixed_point(drawer->params.arithmetic))
        return true;
    mpfr_check c = {req, drawer, .watcher = watcher};
    renderer *from = drawer->renderers[0];
    const size_t samples = choose_places(&req->grid, c.places);
    report_stage(watcher, "checking against MPFR", 0);
    bool ok = planes_allocate(&c.got, MOST_SAMPLES, req->channels, why);
    ok = ok && render_region(from, &(region){.pixels = samples, .list = c.places}, c.got, 0, why);
    for (const double start = now(); ok && c.first < samples && now() - start < PATIENCE_SECONDS;) {
        const size_t group = MIN(GROUP, samples - c.first);
        parallel_for(group, check_sample, &c);
        c.first += group;
        ok = report_progress(watcher, 0, why);
    }
    ok = ok && sum_up(&c, why);
    planes_free(&c.got);
    return ok;
}

bool check_against_mpfr(const picture *p, failure *why) {
    const picture_settings *settings = &p->settings;
    const request fine = request_sampled(p->request, settings->aa, settings->jitters);
    if (!settings->verifies)
        return true;
    if (settings->aa > 1)
        TRY(check_grid(&fine, &p->fine, p->watcher, why));
    const bool draws_coarse = settings->aa == 1 || settings->is_adaptive || wants_planes(settings);
    if (draws_coarse)
        TRY(check_grid(p->request, &p->coarse, p->watcher, why));
    return true;
}
