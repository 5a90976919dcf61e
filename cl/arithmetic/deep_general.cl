/* The deep arithmetic for a general formula. perturbed_orbit.h has its steps, which
 * host/engine/reference/deep_general.c runs as the definition.
 *
 * This kernel stores no counts. It hands every orbit to the kernel of general.cl, which finishes
 * it. The host writes find_remainders() from the formula's instructions. */

#include "arithmetic/number.cl"

#include "arithmetic/gather.cl"
#include "arithmetic/general_number.cl"

typedef attempt_view view_args;

typedef struct {
    view_args view;
    global const real *table;
    global const ulong *handed;
} constants;

INLINE vreal table_entry(vword first, uint offset, const constants *given) {
    word indices[WIDTH];
    real entries[WIDTH];
    STORE_VECTOR(first, indices);
    EACH_INDEX (lane, WIDTH)
        entries[lane] = given->table[indices[lane] + offset];
    return LOAD_VECTOR(entries);
}

INLINE void load_entries(vreal *out, vword first, uint count, const constants *given) {
    gather_words((vword *)out, (global const word *)given->table, first, 1, count);
}

INLINE void find_remainders(number *out, const number *in, global const real *table);

INLINE void run_remainders(number *out, const number *in, const constants *given) {
    find_remainders(out, in, given->table + given->view.constants);
}

#define VECTOR_COUNT (HAS_DERIVATIVE ? MOST_VECTORS : DOWNWARDS)
#define VECTOR_ROOM VECTOR_COUNT
#define COORDINATE_ROOM COORDINATES
#define FOLLOWER_ROOM (FOLLOWERS ? FOLLOWERS : 1)
#define RECORD_ROOM RECORD_SIZE
#include "arithmetic/perturbed_orbit.h"

typedef struct {
    perturbed_orbit orbit;
#if STATISTICS
    statistic statistics[STATISTICS];
#endif
} state;

typedef scaled_point seed; /* the pixel's offset */

STEP_FUNCTION vword advance_state(state *restrict s, const seed *restrict offset, vword remaining,
                                  const constants *restrict given) {
    significands z = ZERO_SIGNIFICANDS;
    const vword taken = advance_orbit(&s->orbit, *offset, remaining, &z, given);
#if STATISTICS
    statistic next[STATISTICS];
    update_statistics(next, s->statistics, z, (significands){given->view.c_x, given->view.c_y});
    EACH_INDEX (i, STATISTICS)
        s->statistics[i] = choose_statistic(taken != 0, next[i], s->statistics[i]);
#endif
    return taken;
}

INLINE vword take_step(state *s, seed offset, vword remaining, const constants *given) {
    return advance_state(s, &offset, remaining, given);
}

INLINE vcount begin(state *s, seed *offset, vuint col, vuint row, uint first,
                    const launch_args *band, const constants *given) {
    const view_args *view = &given->view;
    const vcomplex place = grid_place(col, row, view->middle_col, view->middle_row, band);
    *offset = start_perturbed(&s->orbit, place.x, place.y, given);
#if STATISTICS
    start_statistics(s->statistics, FIRST_STATISTIC);
#endif
    return limit_of(band);
}

INLINE state choose_state(vmask mask, state yes, state no) {
    EACH_INDEX (i, sizeof(state) / sizeof(vword))
        ((vword *)&no)[i] = mask ? ((vword *)&yes)[i] : ((vword *)&no)[i];
    return no;
}

INLINE vmask is_bounded(state s, const constants *given) {
    return s.orbit.status == FOLLOWS_REFERENCE;
}

INLINE vmask is_known_inside(seed c, const constants *given) {
    return 0;
}

typedef struct {
    scaled_vector difference;
    vword position;
} snapshot;

INLINE snapshot snapshot_of(state s) {
    return (snapshot){s.orbit.vectors[DIFFERENCE], s.orbit.position};
}

INLINE snapshot choose_snapshot(vmask mask, snapshot yes, snapshot no) {
    replace_where(mask, &no.difference, &yes.difference, 0);
    no.position = mask ? yes.position : no.position;
    return no;
}

INLINE vmask are_equal(snapshot a, snapshot b) {
    vmask are_same = (a.position == b.position) & (a.difference.exponent == b.difference.exponent);
    EACH_INDEX (i, COORDINATES)
        are_same &= a.difference.parts[i] == b.difference.parts[i];
    return are_same;
}

INLINE vulong handed_over(state s, vcount remaining, uint plane, const constants *given) {
#if STATISTICS
    if (plane >= HANDOVER_NUMBERS + HANDED)
        return packed_statistic(s.statistics[plane - HANDOVER_NUMBERS - HANDED]);
#endif
    return plane == HANDOVER_REMAINING
               ? remaining
               : BITS_OF(handed_number(&s.orbit, plane - HANDOVER_NUMBERS, given));
}
