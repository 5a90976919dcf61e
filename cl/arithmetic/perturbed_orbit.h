/* A pixel that follows a reference orbit of a general formula, for the host and the kernels alike.
 * abi/perturbed_abi.h has the terms and the table's layout.
 *
 * Whoever includes this supplies what instructions.h needs, for single doubles, and also:
 *
 *   COORDINATES, STATE_SIZE, VECTOR_COUNT, FOLLOWERS, RECORD_SIZE   the formula's sizes
 *   COORDINATE_ROOM, VECTOR_ROOM, FOLLOWER_ROOM, RECORD_ROOM        constants that are no smaller
 *   constants, with the attempt_view as its `view`
 *   table_entry(), load_entries(), run_remainders() and any_lane() */

#include "arithmetic/scaled_vector.h"

/* (x, y) * 2^exponent */
typedef struct {
    vreal x, y, exponent;
} scaled_point;

enum { FOLLOWS_REFERENCE, IS_HANDED_OVER, IS_IN_DOUBT };

typedef struct {
    scaled_vector vectors[VECTOR_ROOM];
    vreal followers[FOLLOWER_ROOM];
    vword position, status;
} perturbed_orbit;

/* ---- Linear steps ---- */

/* What moves this vector from outside the state: the pixel's offset, or a step to a neighbour. */
INLINE scaled_point source_of(uint32_t vector, scaled_point offset, const constants *given) {
    const attempt_view *view = &given->view;
    const double across = vector == SPREAD;
    const double down = vector == SPREAD ? SPREAD_SLOPE : (double)(vector == DOWNWARDS);
    const scaled_point step = {
        EVERY_LANE(FMA(down, view->down_x, across * view->across_x)),
        EVERY_LANE(FMA(down, view->down_y, across * view->across_y)),
        EVERY_LANE(vector == ROUNDING ? NO_EXPONENT : view->offset_exponent)};
    return vector == DIFFERENCE ? offset : step;
}

INLINE vword linear_step_at(vword position, vword span, const constants *given) {
    return given->view.steps + (2 * position + span - 1) * LINEAR_SIZE(COORDINATES);
}

/* Takes every vector through a linear step, which leaves out a share of 2^`neglected`. */
INLINE void apply_linear_step(scaled_vector *next, const perturbed_orbit *o, vword step,
                              scaled_point offset, vreal neglected, const constants *given) {
    const vreal of_state = table_entry(step, LINEAR_EXPONENT, given);
    const vreal of_offset = table_entry(step, LINEAR_OFFSET_EXPONENT, given);
    vreal rows[COORDINATE_ROOM * (COORDINATE_ROOM + 2) + TABLE_PADDING], terms = 0;
    load_entries(rows, step + LINEAR_ROWS, COORDINATES * (COORDINATES + 2), given);
    EACH_INDEX (vector, VECTOR_COUNT) {
        const scaled_vector *own = &o->vectors[vector];
        const scaled_point source = source_of(vector, offset, given);
        const vreal first = of_state + own->exponent, second = of_offset + source.exponent;
        const vreal exponent = larger_of(first, second);
        const vreal of_first = power_of(first - exponent), of_second = power_of(second - exponent);
        EACH_INDEX (i, COORDINATES) {
            const vreal *row = rows + (size_t)i * (COORDINATES + 2);
            const vreal moved = FMA(row[COORDINATES], source.x, row[COORDINATES + 1] * source.y);
            vreal carried = 0;
            EACH_INDEX (j, COORDINATES)
                carried = FMA(row[j], own->parts[j], carried);
            next[vector].parts[i] = FMA(carried, of_first, moved * of_second);
        }
        next[vector].exponent = exponent;
        normalise(&next[vector], given);
        terms = vector == DIFFERENCE ? exponent : terms;
    }
    widen(&next[ROUNDING], terms + larger_of(neglected, EVERY_LANE(ROUNDING_EXPONENT)), given);
}

/* The exponent of the relative error that a linear step would make. */
INLINE vreal neglected_by(vword step, const perturbed_orbit *o, scaled_point offset,
                          const constants *given) {
    return larger_of(o->vectors[DIFFERENCE].exponent - table_entry(step, LINEAR_REACH, given),
                     offset.exponent - table_entry(step, LINEAR_OFFSET_REACH, given));
}

/* The span to try first from the pixel's position. Mostly not even the shortest will do, and then
 * it is 0. */
INLINE vword first_span(const perturbed_orbit *o, scaled_point offset, const constants *given) {
    const attempt_view *view = &given->view;
    const vword position = o->position, aligned = (position - FIRST_ALIGNED) | view->longest_span;
    const vword longest = position < FIRST_ALIGNED ? (vword)1 : aligned & (0 - aligned);
    const vreal neglected = neglected_by(linear_step_at(position, 1, given), o, offset, given);
    return neglected <= view->tolerance ? longest : (vword)0;
}

/* Takes linear steps, each as long as is accurate enough, until not even the shortest is. Returns
 * the iterations that they cover. */
INLINE vword skip_ahead(perturbed_orbit *o, scaled_point offset, vword remaining, vmask is_active,
                        const constants *given) {
    const attempt_view *view = &given->view;
    vmask opens = is_active & (o->position == 0);
    vword span = opens ? (vword)view->opening_span : first_span(o, offset, given), taken = 0;
    for (span = is_active ? span : (vword)0; any_lane(span != 0); opens = 0) {
        const vword room = view->skip_end - o->position, run = span < room ? span : room;
        const vword length = o->position == 0 ? run - 1 : run;
        const vmask fits = (span != 0) & (o->position < view->skip_end) &
                           (view->loops ? span / 2 < room : span <= room) &
                           (length <= remaining - taken);
        const vword step =
            (fits & !opens) ? linear_step_at(o->position, span, given) : (vword)view->opening;
        const vreal neglected = neglected_by(step, o, offset, given);
        const vmask skips = fits & (neglected <= view->tolerance);
        span = skips ? span : opens ? (vword)1 : span >> 1;
        if (!any_lane(skips))
            continue;
        scaled_vector next[VECTOR_ROOM];
        apply_linear_step(next, o, step, offset, neglected, given);
        EACH_INDEX (vector, VECTOR_COUNT)
            replace_where(skips, &o->vectors[vector], &next[vector], given);
        o->position += skips ? run : (vword)0;
        taken += skips ? length : (vword)0;
        span = skips ? first_span(o, offset, given) : span;
    }
    return taken;
}

/* ---- Whole steps ---- */

INLINE vword record_at(vword position, const constants *given) {
    return given->view.records + position * RECORD_SIZE;
}

/* Ends the pixel's part here if its error is too large, or if plain steps can do as well. */
INLINE vword judged(const perturbed_orbit *o, const constants *given) {
    const attempt_view *view = &given->view;
    const vreal size = o->vectors[DIFFERENCE].exponent, spread = o->vectors[SPREAD].exponent;
    const vreal error = o->vectors[ROUNDING].exponent;
    const vreal of_spread = power_of(error - spread), of_size = power_of(error - size);
    const vmask is_doubtful = (of_spread >= SHARE_OF_SPREAD) & (of_size >= SHARE_OF_SIZE) &
                              (error > view->noise + 3 * NEAR_ROUNDING);
    const vmask is_plain = ((size >= view->handover) & (spread >= view->handover)) |
                           (o->position + (view->loops ^ 1) > view->last);
    return is_doubtful ? (vword)IS_IN_DOUBT
           : is_plain  ? (vword)IS_HANDED_OVER
                       : (vword)FOLLOWS_REFERENCE;
}

/* Moves to an earlier point of the reference, if that is nearer or the reference ends here. */
INLINE void rebase(perturbed_orbit *o, vmask is_active, const constants *given) {
    const vword record = record_at(o->position, given);
    scaled_vector moved, error = o->vectors[ROUNDING];
    moved.exponent = table_entry(record, RECORD_GAP_EXPONENT, given);
    const vmask must = o->position == given->view.last;
    if (!any_lane(is_active & (must | (moved.exponent <= o->vectors[DIFFERENCE].exponent + 1))))
        return;
    const vreal link = table_entry(record, RECORD_LINK, given);
    EACH_INDEX (i, COORDINATES)
        moved.parts[i] = table_entry(record, RECORD_GAP + i, given);
    widen(&error, moved.exponent + ROUNDING_EXPONENT, given);
    add_vector(&moved, &o->vectors[DIFFERENCE], given);
    const vmask is_nearer = (link != 0) & (moved.exponent < o->vectors[DIFFERENCE].exponent);
    const vmask rebases = is_active & (is_nearer | must);
    replace_where(rebases, &o->vectors[DIFFERENCE], &moved, given);
    replace_where(rebases, &o->vectors[ROUNDING], &error, given);
    o->position = rebases ? BITS_OF(link + FIRST_WHOLE) & 0xffffffffu : o->position;
}

/* A vector of zeros takes the scale of the pixel's offset, which is what will move it. */
INLINE vreal working_exponent(const scaled_vector *v, const constants *given) {
    return v->exponent < NO_EXPONENT / 2 ? EVERY_LANE(given->view.offset_exponent) : v->exponent;
}

/* `unit` is the exponent of the remainders' unit. */
INLINE void set_remainder_inputs(number *in, const perturbed_orbit *o, scaled_point offset,
                                 vreal unit, const constants *given) {
    const vreal scale = working_exponent(&o->vectors[DIFFERENCE], given);
    const vreal of_error = working_exponent(&o->vectors[ROUNDING], given);
    in[IN_IS_START] = number_truth(o->position == 0);
    in[IN_SCALE] = number_of(power_of(scale));
    in[IN_SCALE_EXPONENT] = number_of(scale);
    in[IN_UNIT] = number_of(power_of(unit));
    in[IN_PER_UNIT] = number_of(power_of(-unit));
    in[IN_SCALE_PER_UNIT] = number_of(power_of(scale - unit));
    in[IN_ROUNDING] = number_of(power_of(scale - of_error + ROUNDING_EXPONENT));
    number *next = in + IN_FIRST_VECTOR;
    EACH_INDEX (vector, VECTOR_COUNT) {
        const vreal exponent = working_exponent(&o->vectors[vector], given);
        const scaled_point source = source_of(vector, offset, given);
        /* The square of a larger offset could be lost to underflow. A step that reads it fails. */
        const vreal shift = source.exponent - exponent;
        const vreal factor =
            2 * shift > -UNDERFLOW_EXPONENT ? EVERY_LANE(INFINITY) : power_of(shift);
        in[IN_FOLLOWER_SCALES + vector] = number_of(power_of(exponent));
        EACH_INDEX (i, COORDINATES)
            *next++ = number_of(o->vectors[vector].parts[i]);
        *next++ = number_of(source.x * factor);
        *next++ = number_of(source.y * factor);
    }
    EACH_INDEX (i, FOLLOWERS)
        *next++ = number_of(o->followers[i]);
    const uint32_t first = RECORD_GAP + COORDINATES;
    vreal record[RECORD_ROOM + TABLE_PADDING];
    load_entries(record, record_at(o->position, given) + first, RECORD_SIZE - first, given);
    EACH_INDEX (i, RECORD_SIZE - first)
        next[i] = number_of(record[i]);
}

/* The status of a pixel that cannot take the reference's step. If a branch parts pixels that plain
 * steps cannot tell apart, only a reference on its own side will do. */
INLINE vword on_leaving(const perturbed_orbit *o, vmask branches, const constants *given) {
    const vreal resolved = EVERY_LANE(given->view.scale + ROUNDING_EXPONENT + NEAR_ROUNDING);
    const vmask is_unresolved = branches & (o->vectors[SPREAD].exponent < resolved);
    return (is_unresolved | (o->position == 0)) ? (vword)IS_IN_DOUBT : (vword)IS_HANDED_OVER;
}

/* One whole step. Returns the lanes that took it; any other active lane has left the reference. */
INLINE vmask perturb(perturbed_orbit *o, scaled_point offset, vmask is_active, significands *z,
                     const constants *given) {
    enum { ROOM = IN_FIRST_VECTOR + VECTOR_ROOM * (COORDINATE_ROOM + 2) };
    const vword step = linear_step_at(o->position, 1, given);
    const vreal scale = working_exponent(&o->vectors[DIFFERENCE], given);
    /* The remainders matter most where the slope is as small as the difference. */
    const vreal slope = table_entry(step, LINEAR_EXPONENT, given);
    const vreal unit = -larger_of(-larger_of(slope, scale), EVERY_LANE(0));
    scaled_vector error = o->vectors[ROUNDING];
    widen(&error, scale + ROUNDING_EXPONENT, given);
    replace_where(is_active, &o->vectors[ROUNDING], &error, given);
    number in[ROOM + FOLLOWER_ROOM + RECORD_ROOM], out[ROOM + FOLLOWER_ROOM];
    set_remainder_inputs(in, o, offset, unit, given);
    run_remainders(out, in, given);

    /* The analyzer cannot tell that the routine has an output for each part of the orbit. */
    // NOLINTBEGIN(clang-analyzer-core.uninitialized.Assign)
    scaled_vector next[VECTOR_ROOM];
    apply_linear_step(next, o, step, offset, EVERY_LANE(NO_EXPONENT), given);
    const number *result = out + OUT_FIRST_VECTOR;
    vmask steps = is_active & (HIGH(out[OUT_LEAVES]) == 0);
    vreal largest_term = scale + unit + UNDERFLOW_EXPONENT - ROUNDING_EXPONENT;
    EACH_INDEX (vector, VECTOR_COUNT) {
        scaled_vector remainder;
        EACH_INDEX (i, COORDINATES)
            remainder.parts[i] = HIGH(result[vector * COORDINATES + i]);
        remainder.exponent = working_exponent(&o->vectors[vector], given) + unit;
        normalise(&remainder, given);
        add_vector(&next[vector], &remainder, given);
        if (vector == DIFFERENCE)
            largest_term = larger_of(largest_term, remainder.exponent);
        EACH_INDEX (i, vector == DOWNWARDS ? 0 : COORDINATES)
            steps &= magnitude_of(next[vector].parts[i]) <= 2;
    }
    const vreal noise = EVERY_LANE(given->view.noise);
    widen(&next[ROUNDING], larger_of(largest_term + ROUNDING_EXPONENT, noise), given);
    o->status = (is_active & !steps) ? on_leaving(o, HIGH(out[OUT_LEAVES]) != 0, given) : o->status;
    EACH_INDEX (vector, VECTOR_COUNT)
        replace_where(steps, &o->vectors[vector], &next[vector], given);
    EACH_INDEX (i, FOLLOWERS)
        o->followers[i] = steps ? HIGH(result[VECTOR_COUNT * COORDINATES + i]) : o->followers[i];
    o->position += steps ? (vword)1 : (vword)0;
    z->x = out[OUT_NEXT_X];
    z->y = out[OUT_NEXT_Y];
    // NOLINTEND(clang-analyzer-core.uninitialized.Assign)
    return steps;
}

/* Skips what it can, and then takes one whole step. Returns the iterations that that covers. Where
 * nothing may be skipped, `z` gets the point that they lead to. */
INLINE vword advance_orbit(perturbed_orbit *o, scaled_point offset, vword remaining,
                           significands *z, const constants *given) {
    const vmask is_running = (o->status == FOLLOWS_REFERENCE) & (remaining != 0);
    const vword skipped = skip_ahead(o, offset, remaining, is_running, given);
    o->status = is_running ? judged(o, given) : o->status;
    const vmask is_active = (o->status == FOLLOWS_REFERENCE) & (remaining != skipped);
    if (!any_lane(is_active))
        return skipped;
    rebase(o, is_active, given);
    const vmask is_start = o->position == 0, steps = perturb(o, offset, is_active, z, given);
    return skipped + ((steps & !is_start) ? (vword)1 : (vword)0);
}

/* ---- The two ends ---- */

/* For the pixel that is (u, v) from the reference. Returns its offset. */
INLINE scaled_point start_perturbed(perturbed_orbit *o, vreal u, vreal v, const constants *given) {
    const attempt_view *view = &given->view;
    EACH_INDEX (vector, VECTOR_COUNT) {
        EACH_INDEX (i, COORDINATES)
            o->vectors[vector].parts[i] = 0;
        o->vectors[vector].exponent = NO_EXPONENT;
    }
    EACH_INDEX (i, FOLLOWER_ROOM)
        o->followers[i] = 0;
    o->position = 0;
    o->status = FOLLOWS_REFERENCE;
    const vreal x = FMA(u, EVERY_LANE(view->across_x), v * view->down_x);
    const vreal y = FMA(u, EVERY_LANE(view->across_y), v * view->down_y);
    const vword size = BITS_OF(larger_of(magnitude_of(x), magnitude_of(y)));
    const vreal shift = exponent_in(size), factor = power_of(-shift);
    const scaled_point offset = {x * factor, y * factor,
                                 size == 0 ? EVERY_LANE(NO_EXPONENT)
                                           : shift + view->offset_exponent};
    return offset;
}

INLINE vreal plain_part(const scaled_vector *v, uint32_t part) {
    return v->parts[part] * power_of(v->exponent);
}

/* One of the HANDED_NUMBERS. */
INLINE vreal handed_number(const perturbed_orbit *o, uint32_t index, const constants *given) {
    const uint32_t first_tangent = 1 + STATE_SIZE;
    const uint32_t first_follower = first_tangent + (VECTOR_COUNT - 1) * COORDINATES;
    if (index == 0)
        return HIGH(number_truth(o->status == IS_IN_DOUBT));
    if (index >= first_follower)
        return o->followers[index - first_follower];
    if (index >= first_tangent && index < first_tangent + COORDINATES) {
        const vreal size = o->vectors[DIFFERENCE].exponent;
        const vmask underflows =
            (size < UNDERFLOW_EXPONENT - ROUNDING_EXPONENT) & (size > NO_EXPONENT / 2);
        return underflows ? power_of(EVERY_LANE(UNDERFLOW_EXPONENT))
                          : plain_part(&o->vectors[ROUNDING], index - first_tangent);
    }
    if (index >= first_tangent)
        return plain_part(&o->vectors[ROUNDING + (index - first_tangent) / COORDINATES],
                          (index - first_tangent) % COORDINATES);
    const vword state = record_at(o->position, given) + RECORD_GAP + COORDINATES;
    const vreal reference = table_entry(state, index - 1, given);
    if (index > COORDINATES)
        return reference;
    /* A sum would lose the sign of a zero. */
    const vreal difference = plain_part(&o->vectors[DIFFERENCE], index - 1);
    return difference == 0 ? reference : reference + difference;
}
