/* The definition of a sample's colour. The host and the kernel of paint.cl both compile this file.
 *
 * It has only operations that every device rounds alike: integers, and sums and products of floats.
 * Whoever includes it supplies the two that OpenCL leaves inexact, correctly rounded for positive
 * normal numbers: quotient() and root(). It also supplies bits_of() and float_of(), PAINT_FUNCTION,
 * and PAINT_TABLE, which is the address space of the tables. */
#ifndef ESCAPADE_COLORING_H
#define ESCAPADE_COLORING_H

#include "color/light.h"

/* Of the palette, kept for counts near the median however long their tail is. */
#define NEAR_SHARE 0.3f

/* ---- Places in the palette ---- */

/* How far a smooth value is above whole + rest. Whole numbers are subtracted first, so that floats
 * are enough where counts are in the billions. */
PAINT_FUNCTION float value_above(uint64_t count, float offset, uint64_t whole, float rest) {
    return (float)(int64_t)(count - whole) + offset - rest;
}

/* Counts crowd just above their least value and thin out towards the set, at any depth. So the
 * scale is linear up to about the median and logarithmic beyond it. */
PAINT_FUNCTION float smooth_place(const look_args *l, float above) {
    const float x = above * l->per_spread, beyond = 1 + magnitude(x);
    const float place = quick_log2(beyond) * l->per_log + NEAR_SHARE * (1 - quotient(1, beyond));
    return float_of(bits_of(place) | (bits_of(x) & 0x80000000u));
}

PAINT_FUNCTION float above_knot(PAINT_TABLE const knot *k, uint64_t count, float offset) {
    return value_above(count, offset, k->whole, k->rest);
}

/* The last that is not above the sample, or else the first. */
PAINT_FUNCTION uint32_t find_knot(const look_args *l, PAINT_TABLE const look_tables *tables,
                                  uint64_t count, float offset) {
    uint32_t below = 0;
    for (uint32_t step = MAX_KNOTS / 2; step; step /= 2)
        if (below + step < l->knot_count &&
            above_knot(&tables->knots[below + step], count, offset) >= 0)
            below += step;
    return below;
}

PAINT_FUNCTION float knot_place(PAINT_TABLE const knot *k, uint64_t count, float offset) {
    return k->place + greater(above_knot(k, count, offset), 0) * k->slope;
}

/* Whether the knots give the place of a sample that is so far above the look's low value. */
PAINT_FUNCTION bool is_on_knots(const look_args *l, float above) {
    return l->knot_count && (above < 0 || l->has_only_knots);
}

/* From the start of the palette far away, to its end on the set. */
PAINT_FUNCTION float distance_place(float distance, float fineness) {
    return quotient(1, 1 + 0.5f * root(quotient(within(distance, 1e-20f, 1e30f), fineness)));
}

/* `value` is that of the colouring's channel, and `fineness` the samples across a pixel. */
PAINT_FUNCTION float place_of(const look_args *l, PAINT_TABLE const look_tables *tables,
                              uint64_t count, float offset, float value, float fineness) {
    const float above = value_above(count, offset, l->low_whole, l->low_rest);
    if (is_on_knots(l, above))
        return knot_place(&tables->knots[find_knot(l, tables, count, offset)], count, offset);
    switch (l->mapping) {
    case MAP_SMOOTH:
        return smooth_place(l, above);
    case MAP_LOG:
        return lesser(log2_above_one(greater(above, 0) * l->per_spread) * l->per_log, 1);
    case MAP_LINEAR: /* A cycle is added, as offsets are negative. */
        return (float)((uint32_t)(count * l->phase_step >> 40) + (1u << 24)) * l->per_phase +
               offset * l->gain;
    case MAP_DISTANCE:
        return distance_place(value, fineness);
    default:
        return within(value, -1e6f, 1e6f) * l->gain + l->shift;
    }
}

/* A cycle wraps, and a ramp runs back the way it came. */
PAINT_FUNCTION uint32_t entry_at(const look_args *l, float place) {
    const float at = place * l->scale + l->offset;
    const int32_t entry = (int32_t)(magnitude(at) < 1e9f ? at : 0) & (int32_t)(l->period - 1);
    return (uint32_t)(entry < (int32_t)l->entries ? entry : 2 * (int32_t)l->entries - entry);
}

/* From 0. Beyond the last range, each count is a range of its own. */
PAINT_FUNCTION uint64_t range_of(const look_args *l, PAINT_TABLE const look_tables *tables,
                                 uint64_t count) {
    const uint32_t last = l->range_count ? tables->ranges[l->range_count - 1] : 0;
    if (count > last)
        return l->range_count + (count - last - 1);
    uint32_t below = 0;
    for (uint32_t step = MAX_RANGES / 2; step; step /= 2)
        if (below + step < l->range_count && tables->ranges[below + step - 1] < count)
            below += step;
    return below;
}

/* `phase` is a share of the colours, out of 2^32. */
PAINT_FUNCTION uint32_t entry_of_phase(const look_args *l, uint32_t phase) {
    return (uint32_t)((uint64_t)phase * l->inside_entry >> 32);
}

/* From the channel `index`, which pixels that are inside have too. It stands for a count, and its 0
 * for the inside's colour. */
PAINT_FUNCTION uint32_t entry_of_index(const look_args *l, float index) {
    const uint32_t whole = (uint32_t)within(index, 0, 255);
    const uint64_t phase = (whole - 1) * l->phase_step + l->phase_start;
    return whole ? entry_of_phase(l, (uint32_t)(phase >> 32)) : l->inside_entry;
}

/* Of a sample that has escaped. */
PAINT_FUNCTION uint32_t entry_of(const look_args *l, PAINT_TABLE const look_tables *tables,
                                 uint64_t count, float offset, float value, float fineness) {
    if (l->mapping == MAP_INDEX)
        return entry_of_index(l, value);
    if (l->mapping != MAP_COUNT)
        return entry_at(l, place_of(l, tables, count, offset, value, fineness));
    const uint64_t phase = range_of(l, tables, count) * l->phase_step + l->phase_start;
    return entry_of_phase(l, (uint32_t)(phase >> 32));
}

/* Steps of the golden ratio keep neighbouring periods, and their doubles, apart. */
PAINT_FUNCTION uint32_t entry_of_period(const look_args *l, float period) {
    const uint32_t whole = (uint32_t)within(period, 0, 4e9f);
    return whole ? entry_of_phase(l, whole * 0x9e3779b9u + 0x90000000u) : l->inside_entry;
}

/* ---- A second colouring ---- */

PAINT_FUNCTION float mixed_share(const look_args *l, float value, float fineness) {
    if (l->mix.channel == CHANNEL_distance)
        return 1 - distance_place(value, fineness);
    if (l->mix.channel == CHANNEL_angle)
        return within(0.5f + 0.5f * cosine_of_turns(turns_of(value)), 0, 1);
    return within(within(value, -1e6f, 1e6f) * l->mix.gain + l->mix.shift, 0, 1);
}

/* Only the first half of a cyclic palette is taken, as its two ends are alike. */
PAINT_FUNCTION uint32_t entry_of_share(const look_args *l, float share) {
    const uint32_t last = l->inside_entry - 1;
    return (uint32_t)(share * (float)(l->period == l->entries ? last / 2 : last));
}

PAINT_FUNCTION float gain_of_share(const look_args *l, float share) {
    const float left = 1 - l->mix.amount * (1 - share) * (1 - share);
    return left * left * left;
}

PAINT_FUNCTION uint32_t blended_part(uint32_t own, uint32_t other, float amount) {
    return (uint32_t)((float)own + ((float)other - (float)own) * amount);
}

PAINT_FUNCTION linear_color blended(linear_color own, linear_color other, float amount) {
    const linear_color both = {
        blended_part(own.red_green & 0xffff, other.red_green & 0xffff, amount) |
            blended_part(own.red_green >> 16, other.red_green >> 16, amount) << 16,
        blended_part(own.blue, other.blue, amount)};
    return both;
}

/* ---- From a colour and its light to a pixel ---- */

/* A dark colour gets little gloss, which would lie on it as a grey veil. */
PAINT_FUNCTION lighting glossed_for(linear_color color, lighting light) {
    light.gloss *= (float)(int32_t)((color.red_green >> 16) + 1024) * (1.0f / (LINEAR_ONE + 1024));
    return light;
}

/* One part of a colour in soft light, from that part of the palette's entry and of its shadow.
 * Nothing can pass white, so no hue is lost to clipping. */
PAINT_FUNCTION int32_t softly_lit_part(uint32_t linear, uint32_t shadow, lighting light) {
    const float rise = (float)((int32_t)linear - (int32_t)shadow);
    const float matt = (float)(int32_t)shadow + rise * light.diffuse;
    return (int32_t)((matt + (GLOSS_WHITE - matt) * light.gloss) * light.gain);
}

/* One part of a colour in hard light. */
PAINT_FUNCTION int32_t lit_part(uint32_t linear, lighting light) {
    return (int32_t)lesser((float)(int32_t)linear * light.gain + light.gloss, LINEAR_ONE);
}

/* Relief rounds each sample to a byte before it is averaged. */
PAINT_FUNCTION int32_t rounded_part(PAINT_TABLE const look_tables *tables, int32_t linear) {
    return tables->gamma.linear[tables->gamma.encoded[linear >> LINEAR_STEP_BITS]];
}

/* The mean of a pixel's samples, as a step of the table that encodes it. */
PAINT_FUNCTION uint32_t mean_step(const paint_area *a, int32_t sum) {
    return (uint32_t)((uint64_t)(uint32_t)sum * a->per_sample >> (31 + LINEAR_STEP_BITS));
}

#endif
