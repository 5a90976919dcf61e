/* Rounds a request into a deep arithmetic. Included after deep_orbit.h. */
#pragma once

#include "engine/perturbation/bla_table.h"
#include "engine/perturbation/whole_periods.h"
#include "engine/reference/arithmetics.h"

/* As in host/engine/reference/arithmetic_table.h. */
enum { USEFUL_BITS = PAIRS ? 44 : SIGNIFICAND_BITS };

/* The distance from the reference at which a pixel is handed over to plain iteration. Such a pixel
 * is about 2^-20 of the formula's scale from its neighbours. Passing the critical point can square
 * that, and doubles still place the pixel. Pairs of floats do so from 2^-16, but single floats
 * never do. */
static real handover_distance(const request *req, const view_orbits *orbits) {
    if (req->engine.no_shortcuts || req->engine.skipping != SKIP_FREELY ||
        (sizeof(real) < sizeof(double) && !PAIRS))
        return INFINITY;
    /* A plain escape test could not tell which side of the circle such a view's pixels are on. */
    if (orbits_near_circle(orbits, req, PAIRS ? 0x1p-12 : 0x1p-40))
        return INFINITY;
    /* The skew of a folded formula's view is spent by then, and only the number of pixels counts.
     */
    const grid *g = &req->grid;
    const double across = grid_reach(g) / grid_pixel_width(g);
    const double pixels = formula_is_analytic(&req->formula) || req->is_julia
                              ? across
                              : fmin(across, g->width + g->height);
    /* A higher power can bring neighbours nearer still. */
    const double bits = (PAIRS ? 32.0 : 40.0) / formula_degree(&req->formula);
    return (real)(fmax(pixels, 256) * orbits->remoteness * ldexp(request_scale(req), -(int)bits));
}

static point scaled_axis(point axis, floatexp by) {
    return (point){axis.x * by.x - axis.y * by.y, axis.x * by.y + axis.y * by.x};
}

/* Gives `p` the parameters of the plain kernel that runs whole periods. */
static bool add_periods(const request *req, const period_view *found, kernel_params *p,
                        failure *why) {
    MPFR_DECL_INIT(re, DBL_MANT_DIG);
    MPFR_DECL_INIT(im, DBL_MANT_DIG);
    mpfr_set_d(re, found->centre.x, MPFR_RNDN);
    mpfr_set_d(im, found->centre.y, MPFR_RNDN);
    request inner = request_with_limit(req, req->max_iter / found->period);
    inner.bailout = found->bailout;
    inner.grid.re = re;
    inner.grid.im = im;
    inner.grid.across = scaled_axis(req->grid.across, found->scale);
    inner.grid.down = scaled_axis(req->grid.down, found->scale);
    inner.grid.exponent += found->scale.exponent;
    TRY(p->periods = allocate(1, sizeof *p, why));
    *p->periods = (kernel_params){p->arithmetic,
                                  p->formula,
                                  .width = p->width,
                                  .height = p->height,
                                  .max_iter = inner.max_iter,
                                  .has_derivative = p->has_derivative,
                                  .has_shortcuts = true,
                                  .jitter = p->jitter,
                                  .has_wide_counts = inner.max_iter > UINT32_MAX,
                                  .hands_over = true};

    real_view *view = &p->deep.VIEW;
    const double size = sqrt(found->scale.x * found->scale.x + found->scale.y * found->scale.y);
    const point turn = scaled_axis((point){found->to_z.x, found->to_z.y}, found->scale);
    split_step(found->to_z.x, 0, view->to_z_x);
    split_step(found->to_z.y, 0, view->to_z_y);
    view->to_z_exponent = (int32_t)found->to_z.exponent;
    view->turn_x = (real)(turn.x / size);
    view->turn_y = (real)(turn.y / size);
    view->period = found->period;
    view->last_part = (uint32_t)(req->max_iter % found->period);
    return PREPARE_PLAIN(&inner, p->periods, why);
}

static bool build_view(const request *req, orbit_store *store, reporter *watcher, kernel_params *p,
                       failure *why) {
    const grid *g = &req->grid;
    view_orbits orbits;
    bla_table table = {0};
    const bool ok = find_view_orbits(store, req, USEFUL_BITS, watcher, &orbits, why) &&
                    build_bla_table(req, &orbits,
                                    (bla_format){sizeof(real), PAIRS, !request_skips_nothing(req)},
                                    watcher, &table, why);
    p->table = table.table;
    if (!ok)
        return false;
    const int shift = (int)(g->exponent - table.offset_exponent);
    const real bailout = (real)req->bailout, handover_at = handover_distance(req, &orbits);
    real_view *view = &p->deep.VIEW;
    *view = (real_view){
        .middle_col = (real)(grid_middle(g->width) + g->shift.x),
        .middle_row = (real)(grid_middle(g->height) + g->shift.y),
        .bailout_squared = bailout * bailout,
        .handover_squared = handover_at * handover_at,
        .pixel_size = (real)ldexp(grid_pixel_size(g), shift),
        .tables = table.places,
        .offset_exponent = table.offset_exponent,
        .first_step = table.first_step,
        .is_julia = req->is_julia,
        .margins = table.margins,
    };
    split_step(g->across.x, shift, view->across_x);
    split_step(g->across.y, shift, view->across_y);
    split_step(g->down.x, shift, view->down_x);
    split_step(g->down.y, shift, view->down_y);
    split_coordinate(req->is_julia ? req->julia_re : g->re, view->c_x);
    split_coordinate(req->is_julia ? req->julia_im : g->im, view->c_y);
    split_constants(&req->formula, view->constants);
    p->deep_size = sizeof *view;
    p->uses_margins = view->margins != 0;
    p->carries_drift = table.carries_drift;
    p->finish = p->scalar;
    p->scalar = fastest_scalar();
    /* An exact cycle takes some hundreds of periods to form. */
    p->deep_ends_cycles = req->max_iter / 256 > last_landing(orbits.critical)->index;
    period_view periods;
    return !find_period_view(req, &orbits, &table.whole, USEFUL_BITS, &periods) ||
           add_periods(req, &periods, p, why);
}
