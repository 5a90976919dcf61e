#include "engine/perturbation/whole_periods.h"

/* In a wider view of c', hardly any pixel stays for a second period. */
#define WIDEST_VIEW 256.0
/* LEAST_BAILOUT keeps an escape final, and MOST_BAILOUT keeps the square of u within a float. */
#define LEAST_BAILOUT 2.25
#define MOST_BAILOUT 0x1p16

bool find_period_view(const request *req, const view_orbits *orbits, const series *whole,
                      int32_t significand_bits, period_view *out) {
    if (!request_is_quadratic(req) || req->is_julia || req->engine.no_shortcuts ||
        req->engine.skipping != SKIP_FREELY || whole->length < 2 ||
        whole->length > MIN(req->max_iter, UINT32_MAX))
        return false;
    const floatexp gain = whole->terms[0], squared_gain = floatexp_mul(gain, gain);
    const floatexp centre = floatexp_mul(gain, last_landing(orbits->critical)->z);
    const floatexp scale = floatexp_mul(squared_gain, whole->dc_coefficient);
    const floatexp largest_dc = view_radius(&req->grid);
    const double radius = floatexp_size(floatexp_mul(scale, largest_dc));
    if (radius > WIDEST_VIEW || floatexp_size(centre) > radius + 2)
        return false;

    /* Every period errs alike, so together they act as one small change to c'. The nucleus is at
     * most three times the remoteness away, and that change may be a quarter of a thousandth of a
     * pixel. */
    const double pixels = MAX(grid_reach(&req->grid) / grid_pixel_width(&req->grid), 64);
    const double tolerance =
        fmax(1e-3 / (12 * pixels * orbits->remoteness), ldexp(1, -significand_bits));
    if (drifts_too_far(whole, &(series_limits){tolerance, .largest_dc = largest_dc}))
        return false;
    const floatexp per_v = floatexp_larger(
        floatexp_times(series_nonlinearity(whole), 1 / tolerance), whole->worst_crowding);
    const double while_linear = floatexp_size(height_of(squared_gain, per_v));
    const double while_bounded = floatexp_size(gain) * req->bailout / 2;
    const double room = fmin(while_linear - radius, while_bounded - 2 * radius - 2);
    *out = (period_view){(uint32_t)whole->length, floatexp_point(centre), scale,
                         floatexp_inverse(gain), fmin(sqrt(fmax(room, 0)), MOST_BAILOUT)};
    return out->bailout >= LEAST_BAILOUT;
}
