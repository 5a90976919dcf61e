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
    if (!a->takes_formulas && !request_is_quadratic(req))
        return REFUSE(why, "--precision %s draws only z^2 + c; leave it at auto for %.80s", a->name,
                      req->formula.text);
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
