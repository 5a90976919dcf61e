/* The deep arithmetics: perturbation, by BLA steps through a table.
 * host/engine/reference/deep_orbit.h is their definition, and docs/deep-zoom.md the method.
 *
 * This kernel stores no counts. A lane ends when its pixel has escaped, or has drawn so far from
 * the reference orbit that plain iteration can take over. It hands z to the kernel of float.cl,
 * which finishes every pixel. Near a minibrot, that kernel also runs first, for whole periods. */

#include "arithmetic/deep_number.cl"
#if STATISTICS
#include "arithmetic/channels.cl"
#include "arithmetic/statistics.cl"
#endif

#if WORD_BITS == 64
typedef deep64_view view_args;
#else
typedef deep32_view view_args;
#endif

/* The pixel's z is Z + d, where Z is the reference orbit. Once a lane has ended, `next` is 0, and
 * `w` and `derivative` hold the plain z and its derivative for the hand-over. */
typedef struct {
    floatexp w; /* f(Z + d) - f(Z), where z = Z + d */
    vword next; /* the BLA step to take */
#if DERIVATIVES
    floatexp derivative[DERIVATIVES]; /* the derivative of w, per pixel */
#endif
#if STATISTICS
    statistic statistics[STATISTICS];
#endif
} state;

typedef significands seed; /* the pixel's offset */

typedef struct {
    view_args view;
    global const word *table;
    global const ulong *handed;
} constants;

#include "arithmetic/handover.cl"

#define BLA_SIZE (BLA_WORDS << PAIRS)
#define IS_QUADRATIC (BLA_WORDS == 16 || CARRIES_DRIFT)

#if WIDTH == 1
/* A GPU's lane loads its BLA step 16 bytes at a time, and each piece only when it is needed. A
 * whole step would take up to 64 registers. */
#define CHUNK_WORDS (128 / WORD_BITS)
#if WORD_BITS == 64
typedef ulong2 chunk;
#else
typedef uint4 chunk;
#endif

typedef struct {
    global const chunk *chunks;
} bla_step;

INLINE bla_step load_steps(vword index, const constants *given) {
    return (bla_step){(global const chunk *)(given->table + (size_t)index * BLA_SIZE)};
}

INLINE vword word_in(const bla_step *j, uint at) {
    const chunk words = j->chunks[at / CHUNK_WORDS];
    return ((const word *)&words)[at % CHUNK_WORDS];
}
#else
typedef struct {
    vword words[BLA_SIZE];
} bla_step;

INLINE vword word_in(const bla_step *j, uint at) {
    return j->words[at];
}

#include "arithmetic/gather.cl"

INLINE bla_step load_steps(vword index, const constants *given) {
    bla_step loaded;
    gather_words(loaded.words, given->table, index, BLA_SIZE, BLA_SIZE);
    return loaded;
}
#endif

INLINE significands significands_of(const bla_step *j, uint at) {
    return (significands){
        NUMBER(AS(REAL, word_in(j, at)), AS(REAL, word_in(j, BLA_WORDS + at))),
        NUMBER(AS(REAL, word_in(j, at + 1)), AS(REAL, word_in(j, BLA_WORDS + at + 1)))};
}

INLINE vexponent integer_of(const bla_step *j, uint at) {
    return AS_EXPONENT(word_in(j, at));
}

INLINE vexponent slot_in(slot_range range, vexponent exponent) {
    return (EXPONENT)range.first + lesser(greater(exponent - range.lowest, 0), range.count - 1);
}

INLINE vword look_up(vexponent slot, const constants *given) {
    EXPONENT slots[WIDTH];
    uint steps[WIDTH];
    STORE_VECTOR(slot, slots);
    EACH_INDEX (lane, WIDTH)
        steps[lane] = ((global const uint *)given->table)[slots[lane]];
    return CONVERT(WORD, LOAD_VECTOR(steps));
}

/* Whether Z + d is beyond the bailout, where the BLA step `index` has landed at Z. It takes
 * |Z + d|^2 - bailout^2 as the BLA step's margin + 2 Re(conj(d) Z) + |d|^2, in which no d is too
 * small to count. */
INLINE vmask is_beyond_circle(vword index, floatexp reference, floatexp d, const constants *given) {
    global const word *margins = given->table + (size_t)given->view.margins * BLA_SIZE;
    word indices[WIDTH], values[WIDTH], exponents[WIDTH];
    STORE_VECTOR((index - given->view.first_step) * MARGIN_WORDS, indices);
    EACH_INDEX (lane, WIDTH) {
        values[lane] = margins[indices[lane]];
        exponents[lane] = margins[indices[lane] + MARGIN_EXPONENT];
    }
    const significands one = from_high_parts((vcomplex){1, 0});
    const significands margin = from_high_parts((vcomplex){AS(REAL, LOAD_VECTOR(values)), 0});

    d = normalised(d.value, d.exponent);
    const significands conjugate = {d.value.x, number_scale(d.value.y, (vreal)-1)};
    const significands cross = {times(conjugate, reference.value).x, one.y};
    floatexp sum = normalised(cross, d.exponent + reference.exponent + 1);
    sum = plus_product(sum, margin, one, AS_EXPONENT(LOAD_VECTOR(exponents)));
    sum = normalised(sum.value, sum.exponent);
    sum = plus_product(sum, conjugate, d.value, 2 * d.exponent);
    return HIGH(sum.value.x) > 0;
}

INLINE vexponent own_slot(const bla_step *j, vexponent above_lowest) {
    return (integer_of(j, BLA_SLOTS) & -POINT_SLOTS) +
           lesser(greater(above_lowest, 0), POINT_SLOTS - 1);
}

/* How far the pixel's offset moves along each axis of `state.derivative`. */
INLINE significands pixel_derivative(uint axis, const view_args *view) {
    if (DERIVATIVES == 1)
        return from_high_parts((vcomplex){view->pixel_size, 0});
    return from_high_parts(axis ? (vcomplex){view->down_x[0], view->down_y[0]}
                                : (vcomplex){view->across_x[0], view->across_y[0]});
}

typedef struct {
    floatexp d;
#if DERIVATIVES
    floatexp derivative[DERIVATIVES];
#endif
} perturbed;

/* A pixel at the end of a BLA step. */
typedef struct {
    perturbed arrival;
    vexponent scale;
    significands reference, z; /* in units of 2^scale */
    vmask rebases;
    floatexp from; /* the pixel's difference from the reference, after any rebase */
} landed;

#if IS_QUADRATIC
#include "arithmetic/deep_quadratic.cl"
#else
#include "arithmetic/deep_formula.cl"
#endif

INLINE vword take_step(state *s, seed offset, vword remaining, const constants *given) {
    const view_args *view = &given->view;
    /* An ended lane takes the step too, and its result is discarded, so it needs a valid index. */
    const vword index = AS_WORD(greater(AS_EXPONENT(s->next), view->first_step));
    const bla_step j = load_steps(index, given);
    const perturbed arrival = apply_bla_step(s, &j, offset, view);
    const floatexp d = arrival.d;

    /* Z, d and z = Z + d, all in units of 2^scale. */
    const vexponent z_exponent = integer_of(&j, BLA_Z_EXPONENT),
                    scale = greater(z_exponent, d.exponent);
    const significands reference = scaled(significands_of(&j, BLA_Z), z_exponent - scale);
    const significands difference = scaled(d.value, d.exponent - scale),
                       z = plus(reference, difference);

    /* Near the critical point, or at the reference orbit's end, the pixel rebases to the start of
     * the orbit: Z becomes 0, and d becomes z. */
    const vword k = word_in(&j, BLA_SLOTS) & (POINT_SLOTS - 1);
    const vreal nearness = AS(REAL, (k + k + (EXPONENT_BIAS + 2)) << FRACTION_BITS);
    const vmask rebases = (word_in(&j, BLA_SLOTS) == 0) |
                          (norm(high_parts(z)) < norm(high_parts(difference)) * nearness);
    const floatexp from = choose_floatexp(rebases, (floatexp){z, scale}, d);
    const landed at = {arrival, scale, reference, z, rebases, from};
    const vword next = look_up(begin_iteration(s, &at, &j, view), given);

    significands plain = shifted(z, scale);
    const vreal size = norm(high_parts(plain));
    const real tolerance = ESCAPE_TOLERANCE(WORD_BITS);
    const vmask is_unsure = fabs(size - view->bailout_squared) < view->bailout_squared * tolerance;
    vmask is_inside = size <= view->bailout_squared;
    if (MARGINS && view->margins && any_lane(is_unsure)) {
        const floatexp landing = {significands_of(&j, BLA_Z), z_exponent};
        const vmask is_beyond = is_unsure & is_beyond_circle(index, landing, d, given);
        is_inside = (is_inside | is_unsure) & !is_beyond;
        /* Plain iteration finishes the pixel, and must see that it has escaped. */
        const vreal outwards = is_beyond ? (vreal)(1 + 4 * tolerance) : (vreal)1;
        HIGH(plain.x) *= outwards;
        HIGH(plain.y) *= outwards;
    }

    /* A BLA step of no length only brings a Julia pixel to z_0, which is not tested. */
    const vword length = word_in(&j, BLA_LENGTH);
    const vmask goes_on =
        is_inside & (norm(high_parts(shifted(from.value, from.exponent))) < view->handover_squared);
    const vmask ends = !goes_on & (length != 0) & (length <= remaining);
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES) {
        const floatexp derivative = arrival.derivative[axis];
        s->derivative[axis].value = choose_significands(
            ends, shifted(derivative.value, derivative.exponent), s->derivative[axis].value);
    }
#endif
#if STATISTICS
    const significands centre = {from_parts(view->c_x), from_parts(view->c_y)};
    const significands c =
        view->is_julia ? centre : plus(centre, shifted(offset, view->offset_exponent));
    update_after_skipping(s->statistics, length, plain, c);
#endif
    s->w.value = choose_significands(ends, plain, s->w.value);
    s->next = ends ? (vword)0 : next;
    return min(length, remaining);
}

INLINE vcount begin(state *s, seed *offset, vuint col, vuint row, uint first,
                    const launch_args *band, const constants *given) {
    const view_args *view = &given->view;
    const vcomplex place = grid_place(col, row, view->middle_col, view->middle_row, band);
    const vreal u = place.x, v = place.y;
    *offset = (significands){along(u, view->across_x, v, view->down_x),
                             along(u, view->across_y, v, view->down_y)};
#if STATISTICS
    start_statistics(s->statistics, band->resumes ? FIRST_STATISTIC : UNSTARTED_STATISTIC);
#endif
#if IS_QUADRATIC
    if (band->resumes)
        return resume(s, first, band, given);
#endif
    /* A Julia pixel's offset is its starting difference. A Mandelbrot pixel starts with no
     * difference, and every BLA step adds in its offset. */
    const vexponent exponent = view->offset_exponent;
    s->w = normalised(view->is_julia ? *offset : ZERO_SIGNIFICANDS, exponent);
    s->next = look_up(slot_in(view->tables.start, s->w.exponent), given);
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        s->derivative[axis] =
            normalised(view->is_julia ? pixel_derivative(axis, view) : ZERO_SIGNIFICANDS, exponent);
#endif
    return limit_of(band);
}

INLINE state choose_state(vmask mask, state yes, state no) {
    no.w = choose_floatexp(mask, yes.w, no.w);
    no.next = mask ? yes.next : no.next;
#if DERIVATIVES
    EACH_INDEX (axis, DERIVATIVES)
        no.derivative[axis] = choose_floatexp(mask, yes.derivative[axis], no.derivative[axis]);
#endif
#if STATISTICS
    EACH_INDEX (i, STATISTICS)
        no.statistics[i] = choose_statistic(mask, yes.statistics[i], no.statistics[i]);
#endif
    return no;
}

INLINE vmask is_bounded(state s, const constants *given) {
    return s.next != 0;
}

INLINE vmask is_known_inside(seed c, const constants *given) {
    return 0;
}

typedef struct {
    significands w;
    vexponent exponent, next;
} snapshot;

INLINE snapshot snapshot_of(state s) {
    return (snapshot){s.w.value, s.w.exponent, AS_EXPONENT(s.next)};
}

INLINE snapshot choose_snapshot(vmask mask, snapshot yes, snapshot no) {
    return (snapshot){choose_significands(mask, yes.w, no.w), mask ? yes.exponent : no.exponent,
                      mask ? yes.next : no.next};
}

INLINE vmask are_equal(snapshot a, snapshot b) {
    return are_same(a.w, b.w) & (a.exponent == b.exponent) & (a.next == b.next);
}

INLINE vulong handed_over(state s, vcount remaining, uint plane, const constants *given) {
#if STATISTICS
    if (plane >= HANDOVER_STATISTICS(DERIVATIVES))
        return packed_statistic(s.statistics[plane - HANDOVER_STATISTICS(DERIVATIVES)]);
#endif
#if DERIVATIVES
    const uint axis = plane >= HANDOVER_DERIVATIVE + 2 ? DERIVATIVES - 1 : 0;
    return handover_plane(plane, remaining, s.w.value, s.derivative[axis].value);
#else
    return handover_plane(plane, remaining, s.w.value, ZERO_SIGNIFICANDS);
#endif
}
