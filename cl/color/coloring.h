/* The definition of a sample's colour. The host and the kernel of paint.cl both compile this file.
 *
 * It has only operations that every device rounds alike: integers, and sums and products of floats.
 * Whoever includes it supplies the two that OpenCL leaves inexact, correctly rounded for positive
 * normal numbers: quotient() and root(). It also supplies bits_of() and float_of(), PAINT_FUNCTION,
 * and PAINT_TABLE, which is the address space of the tables. */
#ifndef ESCAPADE_COLORING_H
#define ESCAPADE_COLORING_H

#include "color/paint_abi.h"

/* Of the palette, kept for counts near the median however long their tail is. */
#define NEAR_SHARE 0.3f

PAINT_FUNCTION float magnitude(float x) {
    return float_of(bits_of(x) & 0x7fffffffu);
}

PAINT_FUNCTION float greater(float a, float b) {
    return a > b ? a : b;
}

PAINT_FUNCTION float lesser(float a, float b) {
    return a < b ? a : b;
}

/* NaN gives `least`. */
PAINT_FUNCTION float within(float x, float least, float most) {
    return lesser(greater(x, least), most);
}

/* Of a number of 1 or more, with its significand between sqrt(1/2) and sqrt(2). */
PAINT_FUNCTION int32_t nearest_exponent(float x) {
    return ((int32_t)bits_of(x) - 0x3f3504f3) >> 23;
}

PAINT_FUNCTION float significand_of(float x, int32_t exponent) {
    return float_of(bits_of(x) - ((uint32_t)exponent << 23));
}

/* Within a thousandth. */
PAINT_FUNCTION float quick_log2(float x) {
    const int32_t exponent = nearest_exponent(x);
    const float f = significand_of(x, exponent) - 1;
    return (float)exponent + f * ((1.44164f - 0.72543f * f) + f * f * (0.51786f - 0.32777f * f));
}

/* log2(1 + x), to seven digits however small x is. */
PAINT_FUNCTION float log2_above_one(float x) {
    const int32_t exponent = nearest_exponent(1 + x);
    const float f = exponent ? significand_of(1 + x, exponent) - 1 : x;
    const float s = f * quotient(1, 2 + f), ss = s * s;
    return (float)exponent +
           s * (2.8853901f + ss * (0.9617967f + ss * (0.577078f + ss * 0.4121986f)));
}

/* 2^x, to six digits, for x from -30 to 8. */
PAINT_FUNCTION float power_of_two_near(float x) {
    const int32_t whole = (int32_t)(x + 32.5f) - 32;
    const float f = x - (float)whole;
    const float high = 0.0555041f + f * (0.0096181f + f * (0.0013334f + f * 0.000154f));
    return (1 + f * (0.6931472f + f * (0.2402265f + f * high))) *
           float_of((uint32_t)(whole + 127) << 23);
}

/* 1 / sqrt(x), to five digits, by two steps of Newton's method. */
PAINT_FUNCTION float inverse_root(float x) {
    const float guess = float_of(0x5f375a86u - (bits_of(x) >> 1)), half_x = 0.5f * x;
    const float better = guess * (1.5f - half_x * guess * guess);
    return better * (1.5f - half_x * better * better);
}

/* Of an angle in turns, from -2 to 2, within 0.0002. */
PAINT_FUNCTION float cosine_of_turns(float turns) {
    const float x = 0.25f - magnitude(turns - (float)((int32_t)(turns + 2.5f) - 2));
    return x * (6.28128f + x * x * (73.585f * x * x - 41.0952f));
}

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
    case MAP_DISTANCE: /* from the start of the palette far away, to its end on the set */
        return quotient(1, 1 + 0.5f * root(quotient(within(value, 1e-20f, 1e30f), fineness)));
    default:
        return within(value, -1e6f, 1e6f) * l->gain + l->shift;
    }
}

/* A cycle wraps, and a ramp runs back the way it came. */
PAINT_FUNCTION uint32_t entry_at(const look_args *l, float place) {
    const float at = place * l->scale + l->offset;
    const int32_t entry = (int32_t)(magnitude(at) < 1e9f ? at : 0) & (int32_t)(l->period - 1);
    return (uint32_t)(entry < PALETTE_ENTRIES ? entry : 2 * PALETTE_ENTRIES - entry);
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

/* ---- Light ---- */

/* A colour's linear light is multiplied by `gain`, and then has `gloss` added. */
typedef struct {
    float gain, gloss;
} lighting;

/* The inside is dimmed where it has colours, so that the set still stands out. */
#define PERIOD_GAIN 0.3f

/* Of the smooth value, from a sample to the next one across or down; 0 unless both have counts. The
 * lower bits of those are enough, as no slope beyond them could be seen. */
PAINT_FUNCTION float rise_to(uint32_t count, float offset, uint32_t next_count, float next_offset) {
    const int32_t counts = (int32_t)((next_count - count) << 1) >> 1;
    const float rise = (float)counts + (next_offset - offset);
    return float_of(bits_of(rise) & -(uint32_t)((count != 0) & (next_count != 0)));
}

/* The rises on a sample's four sides, and how far apart its neighbours are. */
typedef struct {
    float left, right, up, down;
    float per_width, per_height;
} neighbourhood;

/* Where the `index`th sample of a jittered pixel's row or column lies, in samples. */
PAINT_FUNCTION float lattice_place(uint32_t index) {
    return (float)index + (float)LATTICE_JITTER(index) * JITTER_UNIT;
}

/* Whether that sample has neighbours. Where slopes stay within a pixel, its outer samples lack one.
 */
PAINT_FUNCTION bool looks_back(const paint_area *a, uint32_t index) {
    return !a->stays_in_pixel || index > 0;
}

PAINT_FUNCTION bool looks_on(const paint_area *a, uint32_t index) {
    return !a->stays_in_pixel || index + 1 < a->n;
}

PAINT_FUNCTION float per_span(const paint_area *a, uint32_t index) {
    if (!a->stays_in_pixel)
        return 0.5f;
    if (!a->is_jittered)
        return looks_back(a, index) && looks_on(a, index) ? 0.5f : 1;
    return quotient(1, lattice_place(index + looks_on(a, index)) -
                           lattice_place(index - looks_back(a, index)));
}

/* Slopes are taken over the image's height, so that a look does not depend on the size. In a zoom
 * they are taken over the distance from the middle, so that it does not depend on the depth. */
PAINT_FUNCTION float slope_unit(const paint_area *a, int32_t col, int32_t row) {
    const float across = magnitude((float)col - a->middle_col) * a->unit_a_col;
    const float down = magnitude((float)row - a->middle_row) * a->unit_a_row;
    return greater(greater(across, down), a->least_unit);
}

/* How far the surface faces the light at the top left, from -1 to 1. */
PAINT_FUNCTION float facing_of(neighbourhood near, float unit) {
    const float flat = 24;
    const float dx = (near.right + near.left) * near.per_width * unit;
    const float dy = (near.down + near.up) * near.per_height * unit;
    return (dx + dy) * 0.70710678f * inverse_root(dx * dx + dy * dy + flat * flat);
}

/* The look `auto`. A slope is as steep as the boundary is near, at any depth and for any formula.
 * So steep samples are darkened, which draws the filaments, and the others are lit. */
PAINT_FUNCTION lighting own_lighting(neighbourhood near, float unit) {
    const float across = greater(near.left * near.left, near.right * near.right);
    const float down = greater(near.up * near.up, near.down * near.down);
    const float clearance = inverse_root(1 + (across + down) * (unit * unit * 2e-6f));
    const float facing = facing_of(near, unit), diffuse = 1 + 0.42f * facing;
    const float lit = greater(facing, 0.001f), lit_twice = lit * lit;
    const lighting light = {diffuse * diffuse * (0.55f + 0.45f * clearance),
                            lit_twice * lit_twice * clearance * (0.05f * LINEAR_ONE)};
    return light;
}

PAINT_FUNCTION float gain_of_facing(float facing, float strength) {
    return power_of_two_near(within((facing * 1.2f - 0.2f) * strength, -30, 8));
}

/* From the channel `direction`. */
PAINT_FUNCTION float gain_of_direction(float direction, float strength) {
    const float turns = within(direction * 0.15915494f, -1, 1);
    return gain_of_facing(cosine_of_turns(turns - 0.375f), strength);
}

/* From the channel `distance`. Half of the light is left at `width` from the set. */
PAINT_FUNCTION float gain_of_distance(float distance, float width) {
    const float away = within(distance, 1e-9f, 1e9f), squared = away * away;
    return quotient(squared, squared + width * width);
}

/* One part of a colour, in linear light. */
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
