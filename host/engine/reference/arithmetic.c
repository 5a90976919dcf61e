#include "engine/reference/arithmetic.h"

#include "base/text.h"
#include "engine/reference/arithmetic_table.h"

#define AS_STRUCT(...) {__VA_ARGS__},
const arithmetic arithmetics[] = {ARITHMETICS(AS_STRUCT)};
const size_t arithmetic_count = COUNT_OF(arithmetics);

const arithmetic *find_arithmetic(const char *name) {
    for (size_t i = 0; i < arithmetic_count; i++)
        if (same_word(arithmetics[i].name, name))
            return &arithmetics[i];
    return NULL;
}

static bool can_draw(const arithmetic *a, const formula *f) {
    switch (a->formulas) {
    case ONLY_QUADRATIC:
        return formula_is_quadratic(f);
    case FOLDED_POWERS:
        return !f->general;
    case GENERAL_FORMULAS:
        return f->general;
    case ALL_FORMULAS:
        break;
    }
    return true;
}

static bool choose_routine(const request *req, kernel_params *p, failure *why) {
    const general_formula *general = req->formula.general;
    if (!general)
        return !channels_from(req->channels, OF_INSTRUCTIONS) ||
               REFUSE(why,
                      "for a folded power, root and index must be named in the option channels");
    p->routine = routine_for(general, req->channels);
    return p->routine->code.size || REFUSE(why, "the formula is too long to carry %s as well",
                                           p->has_derivative ? "a derivative" : "an index");
}

bool validate_params(const arithmetic *a, const request *req, kernel_params *p, failure *why) {
    assert(req->channels == channels_for_limit(req->channels, req->max_iter));
    *p = (kernel_params){
        .arithmetic = a,
        .formula = req->formula,
        .width = req->grid.width,
        .height = req->grid.height,
        .log_bailout = log(req->bailout),
        .max_iter = req->max_iter,
        .has_wide_counts = req->max_iter > UINT32_MAX,
        /* Otherwise one pixel that is inside would take the reference years. */
        .finds_periods = req->max_iter > UINT32_MAX && !req->engine.no_shortcuts,
        .channels = req->channels,
        .stripe_density = request_stripe_density(req),
        .has_derivative = channels_from(req->channels, OF_DERIVATIVE) != 0,
        .has_statistics = channels_from(req->channels, OF_ORBIT) != 0,
        .has_shortcuts = !req->engine.no_shortcuts,
        .has_bulbs = request_has_bulbs(req),
        .takes_points = req->points.are_given,
        .keeps_z = req->points.keep_z,
        .jitter = req->grid.jitter,
        .across = req->grid.across,
        .down = req->grid.down,
    };
    bool is_mirrored = true;
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        is_mirrored &= !has_channel(req->channels, c) || channel_specs[c].is_mirrored;
    if (!can_draw(a, &req->formula))
        return REFUSE(why, "--precision %s draws only %s; leave it at auto for %.80s", a->name,
                      is_fixed_point(a) ? "z^2 + c"
                      : a->deep.build   ? "folded powers"
                                        : "general formulas, as deep takes the others further",
                      req->formula.text);
    if (a->deep.build && req->formula.general && has_channel(req->channels, CHANNEL_period))
        return REFUSE(why, "a general formula has no periods at this depth, or in --precision "
                           "deep; leave out the channel period, and --inside period");
    TRY(choose_routine(req, p, why));
    TRY(a->prepare(req, p, why));
    p->allows_mirror &= is_mirrored && !p->takes_points;
    p->allows_halving &= !p->takes_points;
    return true;
}

bool prepare_params(const arithmetic *a, const request *req, orbit_store *store, reporter *watcher,
                    kernel_params *p, failure *why) {
    orbit_store own = {0};
    bool ok = validate_params(a, req, p, why);
    ok = ok && (!a->deep.build || a->deep.build(req, store ? store : &own, watcher, p, why));
    orbit_store_free(&own);
    return ok;
}
