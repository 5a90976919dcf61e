#include "engine/perturbation/orbit.h"

/* The view's pixels as they travel with an orbit: a disc about it, to first order. */
typedef struct {
    orbit_store *store;
    stored_orbit *orbit;
    const request *request;
    floatexp first_radius;
    double most_remoteness; /* at which pixels are still placed well enough */
    floatexp highest;       /* of the landings so far */
    double worst_spread;    /* the largest size of the disc at those landings, as a share of |z| */
    /* Since the last landing on the bailout circle: */
    size_t nearest; /* the landing nearest to 0 */
    floatexp first_by_z;
} disc;

static floatexp radius_at(const disc *d, const landing *l) {
    if (d->request->is_julia || floatexp_is_zero(l->by_c.mirrored))
        return floatexp_mul(d->first_radius, d->request->is_julia ? l->by_z : l->by_c.plain);
    /* A view is often skewed so as to undo this derivative, so it may not count as a disc. */
    const grid *g = &d->request->grid;
    floatexp radius = FLOATEXP_ZERO;
    for (uint32_t corner = 0; corner < 4; corner++) {
        const point p = grid_corner(g, corner);
        radius = floatexp_larger(radius, map_point(l->by_c, make_floatexp(p.x, p.y, g->exponent)));
    }
    return radius;
}

/* A critical orbit that is drawn into a cycle, with the whole view still close by, can be cut where
 * it came nearest to 0: all of the view is inside. */
static bool is_attracted(disc *d, size_t number) {
    const landing *all = landings_of(d->orbit), *l = &all[number];
    d->worst_spread = MAX(d->worst_spread, floatexp_size(height_of(radius_at(d, l), l->z)));
    /* A pixel that rebased before a point on the bailout circle could not be placed there. */
    const bool is_on_circle = is_near_circle(l->z, d->request->bailout, 0x1p-20);
    if (is_on_circle || floatexp_is_less(l->z, all[d->nearest].z))
        d->nearest = number;
    if (is_on_circle)
        d->first_by_z = l->by_z;
    return 4 * d->worst_spread < l->attracted_share &&
           l->by_z.exponent - d->first_by_z.exponent < -40;
}

/* Near a minibrot, one period is u^2 + c. This counts the periods that the orbit would still need,
 * up to `most`. */
static double periods_to_come(point c, double radius, double most) {
    point u = c, spread = {radius, 0};
    double contraction = 1, periods = 0;
    for (; periods < most && contraction > 0x1p-80; periods++) {
        const double size = u.x * u.x + u.y * u.y;
        if (size > 16 || size < 9 * (spread.x * spread.x + spread.y * spread.y))
            break;
        contraction *= 4 * size;
        spread = (point){2 * (u.x * spread.x - u.y * spread.y) + radius,
                         2 * (u.x * spread.y + u.y * spread.x)};
        u = (point){u.x * u.x - u.y * u.y + c.x, 2 * u.x * u.y + c.y};
    }
    return periods;
}

/* Whether to end the orbit at `l`, whose nucleus is `remoteness` away. Ending there must save a
 * long orbit, or many periods for each pixel. Where it would blur the view, it must save a minute
 * or more. */
static bool is_good_nucleus(const disc *d, const landing *l, double remoteness) {
    const double work = (double)l->index * step_cost(d->store->bits);
    if (l->z.exponent > -12 || remoteness > 0x1p32)
        return false;
    const bool is_resolved = remoteness <= d->most_remoteness;
    if (is_resolved && remoteness < 16 && work > 0x1p20)
        return true;
    const floatexp per_u = floatexp_inverse(floatexp_mul(l->by_z, l->by_z));
    if (floatexp_mul(d->highest, per_u).exponent > -10) /* Its period is far from u^2 + c. */
        return false;
    const double periods = is_resolved ? fmin(0x1p20 / work, 256) : 0x1p29 / work;
    const floatexp radius = floatexp_mul(l->by_z, radius_at(d, l));
    return periods < 0x1p24 && periods_to_come(floatexp_point(floatexp_mul(l->by_z, l->z)),
                                               floatexp_size(radius), periods) >= periods;
}

/* Follows an orbit until the disc covers the critical point. The view then holds a nucleus of that
 * period, and every pixel can rebase there without losing its place. */
static bool follow(disc *d, reporter *watcher, orbit_span *span, view_orbits *found, failure *why) {
    const request *req = d->request;
    const bool is_critical = d->orbit != &d->store->orbits[CENTRE_ORBIT];
    const bool seeks_nucleus = request_is_quadratic(req) && !req->is_julia &&
                               !req->engine.no_shortcuts &&
                               req->engine.skipping < SKIP_ON_FINE_ORBIT;
    size_t number = d->nearest = is_critical;
    d->highest = FLOATEXP_ZERO;
    d->first_by_z = FLOATEXP_ONE;
    for (;; number++) {
        TRY(reach_landing(d->store, d->orbit, number, watcher, why));
        const landing *l = &landings_of(d->orbit)[number];
        const double remoteness = floatexp_size(height_of(l->z, radius_at(d, l))) / 3;
        if (remoteness <= 1 || (number && is_far_out(l->z, req->bailout)))
            break;
        if (l->index >= req->max_iter) {
            found->is_cut_short = true;
            break;
        }
        if (is_attracted(d, number)) {
            number = d->nearest;
            break;
        }
        const floatexp height = height_of(l->by_z, l->z);
        if (seeks_nucleus && floatexp_is_less(d->highest, height) &&
            is_good_nucleus(d, l, remoteness)) {
            found->remoteness = remoteness;
            break;
        }
        d->highest = floatexp_larger(d->highest, height);
    }
    *span = (orbit_span){landings_of(d->orbit), number + 1};
    return true;
}

/* How close to 0 the critical orbits must serve a Julia view's pixels, which first come within
 * `distance` of it. */
static floatexp nearest_arrival(const request *req, floatexp distance) {
    /* Pixels that arrive far apart can still be drawn together, as they are near a cusp. */
    if (req->engine.skipping >= SKIP_ON_FINE_ORBIT)
        return FLOATEXP_ZERO;
    /* Many pass this close later on, and a high power then leaves them very little difference. */
    const floatexp later = floatexp_real(request_scale(req) / 32);
    const bool is_high_power = formula_degree(&req->formula) > 2;
    return is_high_power && floatexp_is_less(later, distance) ? later : distance;
}

static bool follow_orbits(orbit_store *store, const request *req, int32_t significand_bits,
                          reporter *watcher, view_orbits *found, failure *why) {
    const floatexp view = view_radius(&req->grid);
    TRY(orbit_store_prime(store, req, why));
    *found = (view_orbits){.store = store, .remoteness = 1};
    disc d = {store, &store->orbits[req->is_julia ? CENTRE_ORBIT : 0], req, .first_radius = view,
              .most_remoteness = WANTED_ERROR / perturbation_error(&req->grid, significand_bits)};
    orbit_span *first = req->is_julia ? &found->centre : found->critical;
    TRY(follow(&d, watcher, first, found, why));
    const floatexp radius = floatexp_abs(radius_at(&d, last_landing(first)));
    found->growth = radius.exponent - view.exponent;
    const floatexp arrival =
        nearest_arrival(req, floatexp_add(radius, floatexp_abs(last_landing(first)->z)));
    for (uint32_t phase = !req->is_julia; phase < req->formula.step_count; phase++) {
        const formula_step *step = &req->formula.steps[phase];
        d = (disc){store, &store->orbits[phase], req,
                   .first_radius = req->is_julia ? floatexp_real(step->scale) : view};
        for (uint32_t i = 0; req->is_julia && i < step->degree; i++)
            d.first_radius = floatexp_mul(d.first_radius, arrival);
        TRY(follow(&d, watcher, &found->critical[phase], found, why));
    }
    orbit_store_save(store);
    return true;
}

/* Landings that were found for a deep view can be too far apart for a wide one. */
static bool are_too_far_apart(const view_orbits *found, const request *req) {
    const floatexp largest_dc = view_radius(&req->grid);
    if (req->is_julia || largest_dc.exponent < found->store->dc_exponent)
        return false;
    for (const orbit_span *orbit = found->critical;
         orbit < found->critical + req->formula.step_count; orbit++) {
        for (const landing *l = orbit->landings; l <= last_landing(orbit); l++) {
            const floatexp drift = request_is_quadratic(req) ? l->arrival.quadratic.worst_drift
                                                             : l->arrival.general.worst_drift;
            if (floatexp_is_less(floatexp_real(4 * LANDING_DRIFT), floatexp_mul(drift, largest_dc)))
                return true;
        }
    }
    return false;
}

bool find_view_orbits(orbit_store *store, const request *req, int32_t significand_bits,
                      reporter *watcher, view_orbits *found, failure *why) {
    report_stage(watcher, "computing the reference orbit", (double)req->max_iter);
    TRY(follow_orbits(store, req, significand_bits, watcher, found, why));
    if (!are_too_far_apart(found, req))
        return true;
    if (!store->wider)
        TRY(store->wider = allocate(1, sizeof *store, why));
    if (store->wider->dc_exponent != view_radius(&req->grid).exponent + 1)
        orbit_store_free(store->wider);
    return follow_orbits(store->wider, req, significand_bits, watcher, found, why);
}

bool orbits_near_circle(const view_orbits *orbits, const request *req, double share) {
    for (uint32_t phase = 0; phase <= req->formula.step_count; phase++) {
        const orbit_span *orbit =
            phase < req->formula.step_count ? &orbits->critical[phase] : &orbits->centre;
        for (size_t i = 0; i < orbit->count; i++)
            if (is_near_circle(orbit->landings[i].z, req->bailout, share))
                return true;
    }
    return false;
}
