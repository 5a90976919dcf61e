/* Where orbits start, in the floating-point arithmetics that need no reference orbit. */

#include "arithmetic/number.cl"

#if WORD_BITS == 64
typedef f64_view view_args;
#else
typedef f32_view view_args;
#endif

typedef struct {
    view_args view;
    global const void *table;
    global const ulong *handed;
} constants;

#include "arithmetic/handover.cl"

INLINE number coordinate(vreal u, vreal v, const real *centre, const real *across,
                         const real *down) {
#if PAIRS
    return number_add(from_parts(centre), along(u, across, v, down));
#else
    return centre[0] + fma(u, (vreal)across[0], fma(v, (vreal)down[0], (vreal)centre[1]));
#endif
}

/* The c, or the z_0, of the given points from `first` on. */
INLINE significands given_point(bool is_z, uint first, const launch_args *band,
                                const constants *given) {
    ulong x[WIDTH], y[WIDTH];
    EACH_INDEX (lane, WIDTH) {
        global const orbit_start *start =
            (global const orbit_start *)given->handed + min(first + lane, band->pixels - 1);
        x[lane] = is_z ? start->z.x : start->c.x;
        y[lane] = is_z ? start->z.y : start->c.y;
    }
    return unpacked(LOAD_VECTOR(x), LOAD_VECTOR(y));
}

/* The pixel's own point, which is c, or z_0 in a Julia set. */
INLINE significands pixel_point(vuint col, vuint row, uint first, const launch_args *band,
                                const constants *given) {
    const view_args *view = &given->view;
#if POINTS
    return given_point(view->is_julia, first, band, given);
#else
    const vcomplex place = grid_place(col, row, view->middle_col, view->middle_row, band);
    const vreal u = place.x, v = place.y;
    return (significands){coordinate(u, v, view->centre_x, view->across_x, view->down_x),
                          coordinate(u, v, view->centre_y, view->across_y, view->down_y)};
#endif
}

INLINE significands julia_constant(uint first, const launch_args *band, const constants *given) {
#if POINTS
    return given_point(false, first, band, given);
#else
    return (significands){from_parts(given->view.julia_x), from_parts(given->view.julia_y)};
#endif
}
