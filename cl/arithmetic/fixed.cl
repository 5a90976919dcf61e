/* The arithmetics fixed32 and fixed64. host/engine/reference/fixed.c is their definition, and
 * float.cl lists what an arithmetic provides. Words wrap instead of growing to infinity, so there
 * are no unchecked batches. Sums are unsigned because an ended lane, whose result is discarded, may
 * overflow. */

#include "runtime/lanes.cl"

typedef vfloat vbulb;
#include "arithmetic/bulbs.cl"
#include "arithmetic/channels.cl"

#define REAL SIGNED_WORD
typedef VECTOR(REAL) vreal;
typedef fixed_view view_args;

typedef struct {
    vreal x, y;
} seed;

typedef struct {
    seed z;
} state;

typedef struct {
    view_args view;
    global const void *table;
    global const ulong *handed;
} constants;

/* The low word of (a * b) >> shift, from a product of twice the width. */
INLINE vword product(vreal a, vreal b, uint shift) {
#if WORD_BITS == 32
    return CONVERT(uint, AS(ulong, CONVERT(long, a) * CONVERT(long, b)) >> shift);
#else
    const vword high = AS(WORD, mul_hi(a, b)), low = AS(WORD, a) * AS(WORD, b);
    return high << 1 << (63 - shift) | low >> shift;
#endif
}

INLINE vword take_step(state *s, seed c, vword remaining, const constants *given) {
    const uint bits = given->view.frac_bits;
    const seed z = s->z;
    s->z.x = AS(REAL, product(z.x, z.x, bits) - product(z.y, z.y, bits) + AS(WORD, c.x));
    s->z.y = AS(REAL, product(z.x, z.y, bits - 1) + AS(WORD, c.y));
    return 1;
}

INLINE vreal coordinate(fixed_extended origin, fixed_extended across, fixed_extended down,
                        vulong col, vulong row) {
    const vulong fraction = origin.fraction + col * across.fraction + row * down.fraction;
    const vulong whole = origin.whole + col * across.whole + row * down.whole + (fraction >> 32);
    return AS(REAL, CONVERT(WORD, whole));
}

INLINE vcount begin(state *s, seed *c, vuint col, vuint row, uint first, const launch_args *band,
                    const constants *given) {
    const view_args *view = &given->view;
    const vulong u = CONVERT(ulong, col), v = CONVERT(ulong, row);
    s->z.x = coordinate(view->origin_x, view->across_x, view->down_x, u, v);
    s->z.y = coordinate(view->origin_y, view->across_y, view->down_y, u, v);
    *c = s->z;
    if (view->is_julia) {
        *c = (seed){(REAL)view->julia_x, (REAL)view->julia_y};
        take_step(s, *c, 1, given);
    }
    return limit_of(band) - 1;
}

INLINE seed choose_seed(vmask mask, seed yes, seed no) {
    return (seed){mask ? yes.x : no.x, mask ? yes.y : no.y};
}

INLINE state choose_state(vmask mask, state yes, state no) {
    return (state){choose_seed(mask, yes.z, no.z)};
}

INLINE vmask is_bounded(state s, const constants *given) {
    const view_args *view = &given->view;
    const vword squared =
        product(s.z.x, s.z.x, view->frac_bits) + product(s.z.y, s.z.y, view->frac_bits);
    return (max(abs(s.z.x), abs(s.z.y)) < (word)view->guard) &
           (squared <= (word)view->bailout_squared);
}

INLINE vfloat as_number(vreal x, const constants *given) {
    return CONVERT(float, x) * given->view.unit;
}

INLINE vmask is_known_inside(seed c, const constants *given) {
    if (!given->view.skips_bulbs)
        return 0;
    return is_in_main_bulbs(as_number(c.x, given), as_number(c.y, given), 0x1p-9f);
}

INLINE escape_point escape_point_of(state s, const launch_args *band, const constants *given) {
    const vfloat x = as_number(s.z.x, given), y = as_number(s.z.y, given);
    return (escape_point){x, y, exact_log2(fma(x, x, y * y)) * 0.5f * M_LN2_F, 0};
}

typedef seed snapshot;
#define choose_snapshot choose_seed

INLINE snapshot snapshot_of(state s) {
    return s.z;
}

INLINE vmask are_equal(snapshot a, snapshot b) {
    return (a.x == b.x) & (a.y == b.y);
}
