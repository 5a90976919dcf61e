#include "engine/reference/direct.h"

#include "engine/reference/general_result.h"
#include "fractal/general/precise_routine.h"

static point rounded(const mpfr_t x, const mpfr_t y) {
    return (point){mpfr_get_d(x, MPFR_RNDN), mpfr_get_d(y, MPFR_RNDN)};
}

static bool is_below(const mpfr_t value, mpfr_exp_t exponent) {
    return mpfr_zero_p(value) || mpfr_get_exp(value) < exponent;
}

/* Each test is slower than the one before, and needed more rarely. */
static bool has_escaped(precise_orbit *o, double bailout, mpfr_exp_t its_exponent) {
    if (is_below(o->x, its_exponent) && is_below(o->y, its_exponent))
        return false;
    const point z = rounded(o->x, o->y);
    const double norm = z.x * z.x + z.y * z.y, limit = bailout * bailout;
    if (fabs(norm - limit) > limit * 0x1p-40)
        return norm > limit;
    return precise_margin(o).x > 0;
}

static void take_statistics(const request *req, precise_orbit *o, orbit_statistics *s) {
    mpfr_sub(o->sum, o->x, o->cx, MPFR_RNDN);
    mpfr_sub(o->difference, o->y, o->cy, MPFR_RNDN);
    update_statistics(s, channels_from(req->channels, OF_ORBIT), request_stripe_density(req),
                      rounded(o->x, o->y), rounded(o->sum, o->difference), rounded(o->cx, o->cy));
}

static pixel_result result_of(const request *req, const precise_orbit *o, uint64_t count,
                              const orbit_statistics *statistics) {
    const floatexp z = floatexp_from_mpfr(o->x, o->y);
    const float log_modulus = log_modulus_of((float)z.x, (float)z.y, (int)z.exponent);
    const double log_bailout = log(req->bailout);
    pixel_result result = {count, offset_of(&req->formula, log_bailout, count, log_modulus),
                           .notes = {count, false}};
    blend_statistics(statistics, channels_from(req->channels, OF_ORBIT),
                     escape_fraction(result.offset, smooth_level(log_bailout, req->formula.steps)),
                     &result);
    return result;
}

/* `seen` is an earlier z, for Brent's method. */
static pixel_result follow_orbit(const request *req, precise_orbit *o, mpfr_t seen[2],
                                 reporter *watcher) {
    const channel_set followed = channels_from(req->channels, OF_ORBIT);
    const mpfr_exp_t bailout_exponent = ilogb(req->bailout);
    orbit_statistics statistics = first_statistics();
    uint32_t seen_phase = 0;
    for (uint64_t n = 1; n <= req->max_iter; n++) {
        if (n % 256 == 0 && !report_progress(watcher, 0, &(failure){0}))
            break;
        precise_step(o);
        if (followed && n > 1)
            take_statistics(req, o, &statistics);
        if (has_escaped(o, req->bailout, bailout_exponent))
            return result_of(req, o, n, &statistics);
        if (o->phase == seen_phase && mpfr_equal_p(o->x, seen[0]) && mpfr_equal_p(o->y, seen[1]))
            return repeated(n);
        if (is_power_of_two(n)) {
            mpfr_set(seen[0], o->x, MPFR_RNDN);
            mpfr_set(seen[1], o->y, MPFR_RNDN);
            seen_phase = o->phase;
        }
    }
    return never_escaped(req->max_iter);
}

static pixel_result follow_general(const request *req, general_orbit *o, reporter *watcher) {
    const channel_set followed = channels_from(req->channels, OF_ORBIT);
    const input_id of_c = req->is_julia ? IN_JULIA_X : IN_PIXEL_X;
    const point c = rounded(o->inputs[of_c], o->inputs[of_c + 1]);
    orbit_statistics statistics = first_statistics();
    general_orbit_start(o);
    const bool may_stop_early = may_end_cycles(o->formula, req->channels);
    bool goes_on = true, repeats = false;
    while (goes_on && !repeats && o->count < req->max_iter &&
           (o->count % 64 != 63 || report_progress(watcher, 0, &(failure){0}))) {
        goes_on = general_orbit_step(o);
        const point z = rounded(general_output(o, OUT_X), general_output(o, OUT_Y));
        update_statistics(&statistics, followed, request_stripe_density(req), z,
                          (point){z.x - c.x, z.y - c.y}, c);
        repeats = may_stop_early && general_orbit_repeats(o);
    }
    general_orbit_finish(o);
    float outputs[OUTPUT_COUNT];
    for (output_id i = 0; i < OUTPUT_COUNT; i++)
        outputs[i] = mpfr_get_flt(general_output(o, i), MPFR_RNDN);
    return general_result(req->channels, goes_on ? 0 : o->count, (orbit_notes){o->count, repeats},
                          outputs, &statistics);
}

static pixel_result general_run(const request *req, point place, mpfr_prec_t bits, bool is_adverse,
                                reporter *watcher) {
    general_orbit o;
    general_orbit_open(&o, req, place, bits);
    o.is_adverse = is_adverse;
    const pixel_result result = follow_general(req, &o, watcher);
    general_orbit_free(&o);
    return result;
}

/* Nothing is known of how much a general formula cancels. So the bits are doubled until the count
 * does not depend on how they are rounded. */
static pixel_result general_pixel(const request *req, point place, mpfr_prec_t bits,
                                  reporter *watcher) {
    enum { MOST_DOUBLINGS = 4 };
    request bare = *req;
    bare.channels = 0;
    for (int doublings = 0;; doublings++, bits *= 2) {
        const pixel_result result = general_run(req, place, bits, false, watcher);
        if (doublings == MOST_DOUBLINGS ||
            general_run(&bare, place, bits, true, watcher).count == result.count)
            return result;
    }
}

pixel_result direct_pixel(const request *req, point place, mpfr_prec_t bits, reporter *watcher) {
    if (req->formula.general)
        return general_pixel(req, place, bits, watcher);
    const point offset = grid_offset(&req->grid, place.x, place.y);
    precise_orbit o;
    mpfr_t seen[2];
    precise_start(&o, req, bits, &offset);
    mpfr_inits2(bits, seen[0], seen[1], (mpfr_ptr)NULL);
    const pixel_result result = follow_orbit(req, &o, seen, watcher);
    mpfr_clears(seen[0], seen[1], (mpfr_ptr)NULL);
    precise_free(&o);
    return result;
}
