#include "engine/probe/checked_choice.h"

#include "engine/launch/strategy.h"
#include "engine/probe/sample_check.h"
#include "engine/reference/proof.h"

/* Limits on a reference orbit: the work that a finer orbit may take, in the units of step_cost(),
 * and the points that an orbit may have if every one is a landing. */
#define MOST_FINE_ORBIT_WORK 0x1p26
#define MOST_UNSKIPPED_POINTS 0x1p19

typedef struct {
    const request *request;
    orbit_store *store;
    reporter *watcher;
    kernel_params *best;
    skipping level;         /* the skipping level of `best` */
    sample_verdict verdict; /* the verdict on `best` */
    uint32_t checked_pixels;
} choice_search;

/* Checks `tried`, and takes ownership of it. Being slower, it replaces the best choice so far only
 * if it is clearly better, or if the formula is general, for which every choice is finer than the
 * last. */
static bool check(choice_search *s, const request *req, orbit_store *store, kernel_params *tried,
                  failure *why) {
    const bool is_second_try = s->best->arithmetic && !req->formula.general;
    sample_verdict verdict;
    const bool ok = check_sample(req, tried, is_second_try, store, s->watcher, &verdict, why);
    s->checked_pixels += verdict.pixels;
    if (!ok || (is_second_try && verdict.wrong_share > s->verdict.wrong_share / 2)) {
        params_free(tried);
        return ok;
    }
    params_free(s->best);
    *s->best = *tried;
    s->level = req->engine.skipping;
    s->verdict = verdict;
    return true;
}

/* A finer orbit goes on where the usual one ends, and may never end, so this first follows it for a
 * bounded amount of work. */
static bool is_affordable(const arithmetic *a, const request *req, orbit_store *store,
                          reporter *watcher, failure *why) {
    const double steps = req->engine.skipping >= SKIP_WHILE_CLOSE
                             ? MOST_UNSKIPPED_POINTS
                             : MOST_FINE_ORBIT_WORK / step_cost(precise_bits(req));
    const request limited = request_with_limit(req, MIN(req->max_iter, (uint64_t)steps));
    view_orbits orbits;
    TRY(find_view_orbits(store, &limited, a->deep.significand_bits, watcher, &orbits, why));
    if (orbits.is_cut_short && limited.max_iter < req->max_iter)
        return REFUSE(why, "a finer reference orbit would be too long");
    return true;
}

/* Any choice but the first is passed over if it cannot be prepared, and any but the last if it
 * turns out to be slow. */
static bool try_choice(choice_search *s, const arithmetic *a, skipping level, bool is_last,
                       failure *why) {
    const request req = request_with_skipping(s->request, level);
    orbit_store own = {0}; /* so as not to displace the orbits that other views share */
    const bool has_own_orbit = level >= SKIP_ON_FINE_ORBIT;
    orbit_store *store = has_own_orbit || !s->store ? &own : s->store;
    kernel_params tried = {0};
    bool ok = !has_own_orbit || is_affordable(a, &req, store, s->watcher, why);
    ok = ok && prepare_params(a, &req, store, s->watcher, &tried, why);
    if (ok && !is_last && tried.perturbed && is_slow_view(tried.perturbed)) {
        params_free(&tried);
    } else if (ok) {
        ok = check(s, &req, store, &tried, why);
    } else {
        params_free(&tried);
        ok = s->best->arithmetic && why->status != ESC_ERROR_CANCELLED;
    }
    orbit_store_free(&own);
    return ok;
}

static bool is_settled(const choice_search *s) {
    return s->best->arithmetic && s->verdict.wrong_share == 0;
}

/* Tries each arithmetic, and then the last with fewer and fewer shortcuts. */
static bool run_search(choice_search *s, const shortlist *all, failure *why) {
    const skipping first = s->request->engine.skipping;
    for (size_t i = 0; i < all->count && !is_settled(s); i++)
        TRY(try_choice(s, all->arithmetics[i], first, i + 1 == all->count, why));
    const arithmetic *last = all->arithmetics[all->count - 1];
    const skipping finest = s->request->formula.general ? SKIP_BY_FINE_TABLE : SKIP_NOTHING;
    for (skipping level = first + 1; level <= finest && last->deep.build && !is_settled(s); level++)
        TRY(try_choice(s, last, level, true, why));
    return true;
}

/* Proofs pay where the inside is much of the work, and that is enough to be worth another kernel. A
 * size of square is tried if it costs much less than its pixels would. */
static bool consider_proof(const request *req, const sample_verdict *found, kernel_params *params,
                           failure *why) {
    const double least_work = params->arithmetic->has_pairs ? 1e8 : 5e8, least_share = 0.4;
    /* Starting and storing a pixel takes as long as this many steps, and so does trying a square.
     */
    const double overhead = 48.0 * req->grid.width * req->grid.height;
    const bool is_own_strategy = req->engine.strategy && req->engine.strategy->text;
    if (is_own_strategy || req->engine.lists_pixels ||
        found->inside_work < fmax(least_work, least_share * (found->all_work + overhead)))
        return true;
    /* A step in pairs is long already, and a deep pixel's work is counted at less than it costs. */
    const double step = params->arithmetic->has_pairs ? 2 : ENCLOSURE_STEP_COST;
    const double affordable =
        found->work_an_inside_pixel * (params->arithmetic->deep.build ? 2 : 0.125);
    uint32_t least = SMALLEST_SQUARE;
    while (least <= LARGEST_SQUARE &&
           ldexp(step * found->steps_an_inside_pixel, -2 * (int)least) > affordable)
        least++;
    return least > LARGEST_SQUARE || add_proof(req, least, params, why);
}

static void warn_of_overflow(const arithmetic *a, const request *req, reporter *log) {
    if (!is_fixed_point(a) && !stays_finite(a, req))
        report(log, ESC_LOG_WARNING,
               "the step that escapes can overflow %s, which spoils smooth values and channels, "
               "but no "
               "count; a smaller --bailout avoids that",
               a->name);
}

bool choose_params(const request *req, fp64_kind fp64, orbit_store *store, reporter *watcher,
                   kernel_params *out, choice_report *found, failure *why) {
    shortlist all;
    *out = (kernel_params){0};
    /* Given points have no spacing to be resolved, so their caller chooses. */
    if (req->points.are_given) {
        *found = (choice_report){.taken = choice_of(req->engine.arithmetic, SKIP_FREELY)};
        return prepare_params(req->engine.arithmetic, req, store, watcher, out, why);
    }
    TRY(find_candidates(req, fp64, store, watcher, &all, why));
    warn_of_coarseness(&all, watcher);
    warn_of_overflow(all.arithmetics[0], req, watcher);
    *found = (choice_report){choice_of(all.arithmetics[0], req->engine.skipping),
                             .is_coarse = all.error > WANTED_ERROR};
    /* Fixed point has its own range and bailout, so no float can judge it. */
    if (found->is_coarse || is_fixed_point(all.arithmetics[0]))
        return prepare_params(all.arithmetics[0], req, store, watcher, out, why);

    choice_search s = {req, store, watcher, .best = out};
    TRY(run_search(&s, &all, why));
    TRY(consider_proof(req, &s.verdict, out, why));
    const bool has_changed =
        out->arithmetic != all.arithmetics[0] || s.level != req->engine.skipping;
    *found = (choice_report){choice_of(out->arithmetic, s.level), s.checked_pixels, has_changed,
                             !is_settled(&s)};
    if (out->perturbed)
        explain_slowness(out->perturbed, watcher);
    /* For a general formula, that is the usual way of choosing. */
    if (has_changed && !req->formula.general)
        report(watcher, ESC_LOG_NOTE,
               "%s failed its check on a sample of pixels, so this takes %s%s",
               all.arithmetics[0]->name, out->arithmetic->name,
               s.level == SKIP_FREELY ? "" : " with fewer shortcuts");
    if (found->is_coarse)
        report(watcher, ESC_LOG_WARNING,
               "%s is too coarse for this view%s: by a sample, about %.1f%% of the pixels will be "
               "wrong",
               out->arithmetic->name, req->engine.arithmetic ? "" : ", and nothing else is better",
               100 * s.verdict.wrong_share);
    return true;
}
