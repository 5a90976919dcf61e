/* Rounds a request into a deep arithmetic. Included after deep_orbit.h. */
#pragma once

#include "deep/bla_table.h"
#include "scalar/arithmetics.h"

/* A pixel this far from the reference is about 2^-20 from its neighbours. Passing the critical
 * point can square that, and doubles still place it. So do pairs of floats from 2^-16, but single
 * floats never do. */
static real handover_distance(const request *req, const kernel_params *p) {
    if (!p->has_shortcuts || (sizeof(real) < sizeof(double) && !PAIRS))
        return INFINITY;
    const double pixels = fmax(grid_reach(&req->grid) / grid_pixel_width(&req->grid), 256);
    return (real)(pixels * (PAIRS ? 0x1p-16 : 0x1p-20));
}

static bool build_view(const request *req, orbit_store *store, reporter *watcher, kernel_params *p,
                       failure *why) {
    const grid *g = &req->grid;
    view_orbits orbits;
    bla_table table = {0};
    const bool ok =
        find_view_orbits(store, req, watcher, &orbits, why) &&
        build_bla_table(req, &orbits, (bla_format){sizeof(real), PAIRS, p->has_shortcuts}, watcher,
                        &table, why);
    p->table = table.table;
    if (!ok)
        return false;
    const int shift = (int)(g->exponent - table.offset_exponent);
    const real bailout = (real)req->bailout, handover_at = handover_distance(req, p);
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
    p->deep_size = sizeof *view;
    p->uses_margins = view->margins != 0;
    p->finish = p->scalar;
    p->scalar = fastest_scalar();
    return true;
}
