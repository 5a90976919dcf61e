/* The deep arithmetics: perturbation, by jumps through a table. host/reference/deep_orbit.h is
 * their definition, and docs/deep-zoom.md the method.
 *
 * This kernel stores no counts. A lane ends when its pixel has escaped, or has drawn so far from
 * the reference orbit that plain iteration can take over. It hands z to the kernel of float.cl,
 * which finishes every pixel. */

#include "deep_number.cl"

#if WORD_BITS == 64
typedef deep64_view view_args;
#else
typedef deep32_view view_args;
#endif

/* Once a lane has ended, `next` is 0 and the values are plain z and its derivative. */
typedef struct {
    wide w;     /* d (2Z + d), where z = Z + d */
    vword next; /* the jump to take */
#if DISTANCE
    wide slope; /* of w, by pixels */
#endif
} state;

typedef mantissa seed; /* the pixel's offset */

typedef struct {
    view_args view;
    global const word *table;
} constants;

#define JUMP_SIZE (JUMP_WORDS << PAIRS)

typedef struct {
    vword words[JUMP_SIZE];
} jump;

/* Each lane's own jump. A CPU loads whole vectors from each and transposes them, which takes far
 * fewer instructions than gathering word by word. */
INLINE jump load_jumps(vword index, const constants *given) {
    word indices[WIDTH];
    STORE_VECTOR(index, indices);
    jump loaded;
    EACH_INDEX (block, JUMP_SIZE / WIDTH) {
        vword *rows = loaded.words + block * WIDTH;
        EACH_INDEX (lane, WIDTH)
            rows[lane] =
                LOAD_VECTOR(given->table + (size_t)indices[lane] * JUMP_SIZE + block * WIDTH);
#if WIDTH > 1
        UNROLL
        for (uint round = 1; round < WIDTH; round *= 2) {
            vword before[WIDTH];
            EACH_INDEX (i, WIDTH)
                before[i] = rows[i];
            EACH_INDEX (i, WIDTH / 2) {
                rows[i] = (vword)(before[2 * i].even, before[2 * i + 1].even);
                rows[WIDTH / 2 + i] = (vword)(before[2 * i].odd, before[2 * i + 1].odd);
            }
        }
#endif
    }
    return loaded;
}

INLINE mantissa mantissa_of(const jump *j, uint at) {
    return (mantissa){NUMBER(AS(REAL, j->words[at]), AS(REAL, j->words[JUMP_WORDS + at])),
                      NUMBER(AS(REAL, j->words[at + 1]), AS(REAL, j->words[JUMP_WORDS + at + 1]))};
}

INLINE vexponent integer_of(const jump *j, uint at) {
    return AS(SIGNED_WORD, j->words[at]);
}

INLINE vexponent slot_in(slot_range range, vexponent exponent) {
    return (SIGNED_WORD)range.first +
           clamp(exponent - range.lowest, (vexponent)0, (vexponent)(range.count - 1));
}

INLINE vword look_up(vexponent slot, const constants *given) {
    SIGNED_WORD slots[WIDTH];
    uint jumps[WIDTH];
    STORE_VECTOR(slot, slots);
    EACH_INDEX (lane, WIDTH)
        jumps[lane] = ((global const uint *)given->table)[slots[lane]];
    return CONVERT(WORD, LOAD_VECTOR(jumps));
}

/* Whether Z + d is beyond the bailout, where the jump `index` has landed at Z. It takes
 * |Z + d|^2 - bailout^2 as the jump's margin + 2 Re(conj(d) Z) + |d|^2, in which no d is too small
 * to count. */
INLINE vmask is_beyond_circle(vword index, wide reference, wide d, const constants *given) {
    global const word *margins = given->table + (size_t)given->view.margins * JUMP_SIZE;
    word indices[WIDTH], values[WIDTH], exponents[WIDTH];
    STORE_VECTOR((index - given->view.any_jump) * MARGIN_WORDS, indices);
    EACH_INDEX (lane, WIDTH) {
        values[lane] = margins[indices[lane]];
        exponents[lane] = margins[indices[lane] + MARGIN_EXPONENT];
    }
    const mantissa one = from_high_parts((vcomplex){1, 0});
    const mantissa margin = from_high_parts((vcomplex){AS(REAL, LOAD_VECTOR(values)), 0});

    d = normalised(d.value, d.exponent);
    const mantissa conjugate = {d.value.x, number_scale(d.value.y, (vreal)-1)};
    const mantissa cross = {times(conjugate, reference.value).x, one.y};
    wide sum = normalised(cross, d.exponent + reference.exponent + 1);
    sum = plus_product(sum, margin, one, AS(SIGNED_WORD, LOAD_VECTOR(exponents)));
    sum = normalised(sum.value, sum.exponent);
    sum = plus_product(sum, conjugate, d.value, 2 * d.exponent);
    return HIGH(sum.value.x) > 0;
}

INLINE vword take_step(state *s, seed offset, vword left, const constants *given) {
    const view_args *view = &given->view;
    /* An ended lane steps too, unseen, so it needs some jump that exists. */
    const vword index = max(s->next, (vword)view->any_jump);
    const jump j = load_jumps(index, given);
    const mantissa lead = mantissa_of(&j, JUMP_LEAD), linear = mantissa_of(&j, JUMP_TERMS);
    const mantissa square = mantissa_of(&j, JUMP_TERMS + 2), cube = mantissa_of(&j, JUMP_TERMS + 4);

    const wide v = plus_product(s->w, lead, offset, integer_of(&j, JUMP_LEAD_EXPONENT));
    const mantissa u =
        shifted(v.value, min(v.exponent - integer_of(&j, JUMP_UNIT), (vexponent)MAX_UNIT_SHIFT));
    const mantissa bend = times_plus(cube, u, square);
    const wide d = {times(v.value, times_plus(bend, u, linear)),
                    v.exponent + integer_of(&j, JUMP_GAIN)};

    /* Z, d and z = Z + d, all over 2^scale. */
    const vexponent z_exponent = integer_of(&j, JUMP_Z_EXPONENT),
                    scale = max(z_exponent, d.exponent);
    const mantissa reference = shifted(mantissa_of(&j, JUMP_Z), z_exponent - scale);
    const mantissa difference = shifted(d.value, d.exponent - scale),
                   z = plus(reference, difference);

    /* Near the critical point, or at the orbit's end, start the orbit again: Z is 0, and d is z. */
    const vexponent slots = integer_of(&j, JUMP_SLOTS);
    const vmask rebases =
        (slots == 0) | (norm(high_parts(z)) < norm(high_parts(difference)) * (real)4);
    const wide from = choose_wide(rebases, (wide){z, scale}, d);
    const wide w = normalised(times(from.value, choose_mantissa(rebases, z, plus(reference, z))),
                              from.exponent + scale);
    const vexponent own_slot = slots + clamp(w.exponent - 2 * z_exponent + POINT_SLOTS_BELOW,
                                             (vexponent)0, (vexponent)(POINT_SLOTS - 1));
    const vword next =
        look_up(rebases ? slot_in(view->tables.critical, w.exponent) : own_slot, given);

    mantissa plain = shifted(z, scale);
    const vreal size = norm(high_parts(plain));
    const real tolerance = ESCAPE_TOLERANCE(WORD_BITS);
    const vmask is_unsure = fabs(size - view->bailout_squared) < view->bailout_squared * tolerance;
    vmask is_inside = size <= view->bailout_squared;
    if (view->margins && any_lane(is_unsure)) {
        const wide landing = {mantissa_of(&j, JUMP_Z), z_exponent};
        const vmask is_beyond = is_unsure & is_beyond_circle(index, landing, d, given);
        is_inside = (is_inside | is_unsure) & !is_beyond;
        /* Plain iteration finishes the pixel, and must see that it has escaped. */
        const vreal outwards = is_beyond ? (vreal)(1 + 4 * tolerance) : (vreal)1;
        HIGH(plain.x) *= outwards;
        HIGH(plain.y) *= outwards;
    }

    /* A jump of no length only brings a Julia pixel to z_0, which is not tested. */
    const vword length = j.words[JUMP_LENGTH];
    const vmask goes_on =
        is_inside & (norm(high_parts(shifted(from.value, from.exponent))) < view->handover_squared);
    const vmask ends = !goes_on & (length != 0) & (length <= left);
#if DISTANCE
    const mantissa pixel = from_high_parts((vcomplex){view->pixel_size, 0});
    const wide slope_of_v = plus_product(s->slope, lead, pixel, integer_of(&j, JUMP_LEAD_EXPONENT));
    const mantissa rate = times_plus(times_plus(cube, u, plus(bend, bend)), u, linear);
    const wide slope = {times(slope_of_v.value, rate),
                        slope_of_v.exponent + integer_of(&j, JUMP_GAIN)};
    s->slope = normalised(times(slope.value, z), slope.exponent + scale + 1);
    s->slope.value = choose_mantissa(ends, shifted(slope.value, slope.exponent), s->slope.value);
#endif
    s->w = (wide){choose_mantissa(ends, plain, w.value), w.exponent};
    s->next = ends ? (vword)0 : next;
    return min(length, left);
}

INLINE number along(vreal u, const real across[2], vreal v, const real down[2]) {
    const number zero = NUMBER((vreal)0, (vreal)0);
    return number_fma(
        NUMBER(u, (vreal)0), NUMBER((vreal)across[0], (vreal)across[1]),
        number_fma(NUMBER(v, (vreal)0), NUMBER((vreal)down[0], (vreal)down[1]), zero));
}

INLINE vword begin(state *s, seed *offset, vuint col, vuint row, uint first,
                   const launch_args *band, const constants *given) {
    const view_args *view = &given->view;
    const vreal u = CONVERT(REAL, AS(int, col)) - view->middle_col;
    const vreal v = CONVERT(REAL, AS(int, row)) - view->middle_row;
    *offset = (mantissa){along(u, view->across_x, v, view->down_x),
                         along(u, view->across_y, v, view->down_y)};
    /* A Julia pixel starts as a difference. A Mandelbrot one gets its offset with every jump. */
    const vexponent exponent = view->offset_exponent;
    s->w = normalised(view->is_julia ? *offset : NO_MANTISSA, exponent);
    s->next = look_up(slot_in(view->tables.start, s->w.exponent), given);
#if DISTANCE
    s->slope =
        normalised(from_high_parts((vcomplex){view->is_julia ? view->pixel_size : 0, 0}), exponent);
#endif
    return band->max_iter;
}

INLINE state choose_state(vmask mask, state yes, state no) {
    no.w = choose_wide(mask, yes.w, no.w);
    no.next = mask ? yes.next : no.next;
#if DISTANCE
    no.slope = choose_wide(mask, yes.slope, no.slope);
#endif
    return no;
}

INLINE vmask is_bounded(state s, const constants *given) {
    return s.next != 0;
}

INLINE vmask is_known_inside(seed c, const constants *given) {
    return 0;
}

/* One of the HANDOVER_ values. */
INLINE vword handed_over(state s, vword left, uint plane) {
#if DISTANCE
    if (plane >= HANDOVER_SLOPE)
        return AS(WORD, plane == HANDOVER_SLOPE ? HIGH(s.slope.value.x) : HIGH(s.slope.value.y));
#endif
    return plane == HANDOVER_LEFT
               ? left
               : AS(WORD, plane == HANDOVER_Z ? HIGH(s.w.value.x) : HIGH(s.w.value.y));
}
