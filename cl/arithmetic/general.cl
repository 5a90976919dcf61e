/* Any formula, in f32, f48, f64 or f106. It gives the strategies what float.cl lists, and
 * host/engine/reference/general_orbit.h is its definition.
 *
 * The host writes three functions from the formula's instructions. An orbit has VARIABLES numbers
 * that change, of which the first WATCHED_VARIABLES decide its count, and INVARIANTS that do not.
 * An orbit that has converged would not stay ended, so every step is tested.
 *
 * After deep_general.cl, this kernel finishes each orbit from the HANDED numbers. */

#include "arithmetic/plain_view.cl"

#include "arithmetic/general_number.cl"

typedef struct {
    number variables[VARIABLES];
#if STATISTICS
    statistic statistics[STATISTICS];
#endif
} state;

typedef struct {
    number invariants[INVARIANTS];
#if STATISTICS
    significands c;
#endif
} seed;

INLINE void start_orbit(number *next, number *kept, const number *in, global const real *table);
INLINE void step_orbit(number *next, const number *last, const number *kept,
                       global const real *table);
INLINE void finish_orbit(number *out, const number *last, const number *kept, const number *in,
                         global const real *table);
INLINE significands z_in(const number *variables);

INLINE significands point_of(state s) {
    return z_in(s.variables);
}

INLINE state choose_state(vmask mask, state yes, state no) {
    EACH_INDEX (i, VARIABLES)
        no.variables[i] = choose_number(mask, yes.variables[i], no.variables[i]);
#if STATISTICS
    EACH_INDEX (i, STATISTICS)
        no.statistics[i] = choose_statistic(mask, yes.statistics[i], no.statistics[i]);
#endif
    return no;
}

INLINE vmask is_bounded(state s, const constants *given) {
    return HIGH(s.variables[RUNNING_VARIABLE]) != 0;
}

STEP_FUNCTION void find_next_state(state *restrict next, const state *restrict last,
                                   const seed *restrict c, global const real *restrict table) {
    step_orbit(next->variables, last->variables, c->invariants, table);
#if STATISTICS
    update_statistics(next->statistics, last->statistics, point_of(*next), c->c);
#endif
}

INLINE vword take_step(state *s, seed c, vword remaining, const constants *given) {
    const state last = *s;
    find_next_state(s, &last, &c, given->table);
    return 1;
}

INLINE vcount begin(state *s, seed *c, vuint col, vuint row, uint first, const launch_args *band,
                    const constants *given) {
    const view_args *view = &given->view;
    const significands pixel = pixel_point(col, row, first, band, given);
    const significands julia = julia_constant(first, band, given);
    number in[INPUT_COUNT + HANDED] = {
        [IN_PIXEL_X] = pixel.x,
        [IN_PIXEL_Y] = pixel.y,
        [IN_JULIA_X] = julia.x,
        [IN_JULIA_Y] = julia.y,
        [IN_IS_JULIA] = number_of(EVERY_LANE(view->is_julia)),
        [IN_COLUMN] = number_of(POINTS ? EVERY_LANE(0) : CONVERT(REAL, AS(int, col))),
        [IN_ROW] = number_of(POINTS ? EVERY_LANE(0) : CONVERT(REAL, AS(int, row))),
        [IN_WIDTH] = number_of(EVERY_LANE(2 * view->middle_col + 1)),
        [IN_HEIGHT] = number_of(EVERY_LANE(2 * view->middle_row + 1)),
        [IN_LIMIT] = number_of(EVERY_LANE(limit_of(band))),
        [IN_ACROSS_X] = from_parts(view->across_x),
        [IN_ACROSS_Y] = from_parts(view->across_y),
        [IN_DOWN_X] = from_parts(view->down_x),
        [IN_DOWN_Y] = from_parts(view->down_y),
    };
#if HANDED
    EACH_INDEX (i, HANDED)
        in[INPUT_COUNT + i] = AS(REAL, handed_plane(HANDOVER_NUMBERS + i, first, band, given));
#endif
    start_orbit(s->variables, c->invariants, in, given->table);
#if STATISTICS
    c->c = view->is_julia ? julia : pixel;
    start_statistics(s->statistics, FIRST_STATISTIC);
#endif
#if HANDED && STATISTICS
    EACH_INDEX (i, STATISTICS)
        s->statistics[i] =
            unpacked_statistic(handed_plane(HANDOVER_NUMBERS + HANDED + i, first, band, given));
#endif
#if HANDED
    return handed_plane(HANDOVER_REMAINING, first, band, given);
#else
    return limit_of(band);
#endif
}

INLINE vmask is_known_inside(seed c, const constants *given) {
    return 0;
}

/* What an orbit that has taken `count` steps comes to. */
typedef struct {
    escape_point z;
    vfloat share, root, index;
} orbit_end;

INLINE orbit_end end_of(state s, seed c, vcount count, const launch_args *band,
                        const constants *given) {
    number in[INPUT_COUNT], out[OUTPUT_COUNT];
    in[IN_FINAL_COUNT] = number_of(CONVERT(REAL, count));
    in[IN_FINAL_LIMIT] = number_of(EVERY_LANE(limit_of(band)));
    finish_orbit(out, s.variables, c.invariants, in, given->table);
    vfloat values[OUTPUT_COUNT];
    EACH_INDEX (i, OUTPUT_COUNT)
        values[i] = CONVERT(float, HIGH(out[i]));
    const escape_point z = {values[OUT_X],        values[OUT_Y],          1,
                            values[OUT_DISTANCE], values[OUT_RIGHTWARDS], values[OUT_UPWARDS]};
    return (orbit_end){z, values[OUT_SHARE], values[OUT_ROOT], values[OUT_INDEX]};
}

typedef struct {
    number variables[WATCHED_VARIABLES];
} snapshot;

INLINE snapshot snapshot_of(state s) {
    snapshot taken;
    EACH_INDEX (i, WATCHED_VARIABLES)
        taken.variables[i] = s.variables[i];
    return taken;
}

INLINE snapshot choose_snapshot(vmask mask, snapshot yes, snapshot no) {
    EACH_INDEX (i, WATCHED_VARIABLES)
        no.variables[i] = choose_number(mask, yes.variables[i], no.variables[i]);
    return no;
}

/* By their bits, as the sign of a zero can choose a branch. */
INLINE vmask are_equal(snapshot a, snapshot b) {
    vword differences = 0;
    EACH_INDEX (i, WATCHED_VARIABLES) {
        differences |= BITS_OF(HIGH(a.variables[i])) ^ BITS_OF(HIGH(b.variables[i]));
        differences |= BITS_OF(LOW(a.variables[i])) ^ BITS_OF(LOW(b.variables[i]));
    }
    return differences == 0;
}
