/* The part of coloring.h that says how much light falls on a sample. */
#ifndef ESCAPADE_LIGHT_H
#define ESCAPADE_LIGHT_H

#include "color/paint_math.h"

/* In hard light, a colour is multiplied by `gain`, and then has `gloss` added. In soft light, it
 * goes the share `diffuse` of the way from its shadow to itself, then the share `gloss` of the way
 * to white, and is then multiplied by `gain`. */
typedef struct {
    float gain, gloss, diffuse;
} lighting;

#define GLOSS_WHITE (0.96f * LINEAR_ONE)
/* The rise of the smooth value over the image's height that makes a slope of 45 degrees. */
#define UNIT_SLOPE 24.0f

/* The inside is dimmed where it has colours, so that the set still stands out. */
#define PERIOD_GAIN 0.3f

PAINT_FUNCTION bool has_slopes(const look_args *l) {
    return l->light_kind == LIGHT_AUTO || l->relief > 0 || l->slopes > 0;
}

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
    const float dx = (near.right + near.left) * near.per_width * unit;
    const float dy = (near.down + near.up) * near.per_height * unit;
    return (dx + dy) * 0.70710678f * inverse_root(dx * dx + dy * dy + UNIT_SLOPE * UNIT_SLOPE);
}

/* The look `auto`. A slope is as steep as the boundary is near, at any depth and for any formula.
 * So steep samples are darkened, which draws the filaments, and the others are lit. */
PAINT_FUNCTION lighting auto_lighting(neighbourhood near, float unit) {
    const float across = greater(near.left * near.left, near.right * near.right);
    const float down = greater(near.up * near.up, near.down * near.down);
    const float clearance = inverse_root(1 + (across + down) * (unit * unit * 2e-6f));
    const float facing = facing_of(near, unit), diffuse = 1 + 0.42f * facing;
    const float lit = greater(facing, 0.001f), lit_twice = lit * lit;
    const lighting light = {diffuse * diffuse * (0.55f + 0.45f * clearance),
                            lit_twice * lit_twice * clearance * (0.05f * LINEAR_ONE), 1};
    return light;
}

PAINT_FUNCTION float gain_of_facing(float facing, float strength) {
    return power_of_two_near(within((facing * 1.2f - 0.2f) * strength, -30, 8));
}

/* From the channel `direction`. */
PAINT_FUNCTION float gain_of_direction(float direction, float strength) {
    return gain_of_facing(cosine_of_turns(turns_of(direction) - 0.375f), strength);
}

/* Whether detail that is finer than the samples is kept from sparkling. Anti-aliasing has no need
 * of that, and would lose by it. */
PAINT_FUNCTION bool is_calmed(const look_args *l, const paint_area *a) {
    return l->slopes > 0 && a->is_only_sample;
}

/* Where neighbours disagree about the slope, a calmed normal comes out short, and so is lit evenly.
 */
PAINT_FUNCTION direction3 normal_of_slopes(neighbourhood near, float unit, bool calms) {
    float across = (near.right + near.left) * near.per_width;
    float down = (near.down + near.up) * near.per_height;
    float bend = 0;
    if (calms) {
        const bool has_both_across = near.left * near.right != 0,
                   has_both_down = near.up * near.down != 0;
        const float bend_across = has_both_across ? near.right - near.left : 0;
        const float bend_down = has_both_down ? near.down - near.up : 0;
        across += has_both_across ? 0 : across;
        down += has_both_down ? 0 : down;
        bend = greater(bend_across * bend_across, bend_down * bend_down);
    }
    const float z = quick_inverse_root(1 + (across * across + down * down + bend) * (unit * unit));
    const direction3 normal = {across * (-unit * z), down * (-unit * z), z};
    return normal;
}

/* Tilts a normal further, away from the set. */
PAINT_FUNCTION direction3 tilted(direction3 normal, float direction, float tilt) {
    const float turns = turns_of(direction);
    const float x = cosine_of_turns(turns) * tilt, y = cosine_of_turns(turns + 0.25f) * tilt;
    const float norm = 1 + (x * x + y * y) + 2 * (normal.x * x + normal.y * y);
    const float shrink = quick_inverse_root(greater(norm, 0.01f));
    const direction3 sum = {(normal.x + x) * shrink, (normal.y + y) * shrink, normal.z * shrink};
    return sum;
}

PAINT_FUNCTION float dot_of(direction3 a, direction3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* From 1 in the open to 0 on the boundary, since a slope is as steep as the boundary is near. */
PAINT_FUNCTION float clearance_of(direction3 normal) {
    return lesser(normal.z * 120, 1);
}

/* The diffuse light wraps round the back of a slope, and the gloss is Blinn's. */
PAINT_FUNCTION lighting soft_lighting(const look_args *l, direction3 normal, float clearance) {
    const float facing = 0.5f + 0.5f * dot_of(normal, l->to_light);
    const float glint = greater(dot_of(normal, l->halfway), 0.01f);
    const float glint_2 = glint * glint, glint_4 = glint_2 * glint_2, glint_8 = glint_4 * glint_4;
    const lighting light = {0.6f + 0.4f * clearance, glint_8 * glint_8 * l->gloss,
                            facing * facing * (3 - 2 * facing)};
    return light;
}

/* The lesser of two falls to a sample's neighbours, where 0 stands for one that has no count. */
PAINT_FUNCTION float lesser_fall(float a, float b) {
    return a * b == 0 ? a + b : lesser(a, b);
}

/* How far a sample stands above both of its neighbours, across or down. Near the set, such lone
 * values are far along the palette, and would show as specks of another colour. */
PAINT_FUNCTION float spike_of(neighbourhood near) {
    return greater(greater(lesser_fall(near.left, -near.right), lesser_fall(near.up, -near.down)),
                   0);
}

PAINT_FUNCTION lighting dimmed(const look_args *l, lighting light, float gain) {
    light.gain *= gain;
    light.gloss *= l->light_kind == LIGHT_SOFT ? 1 : gain;
    return light;
}

/* From the channel `distance`. Half of the light is left at `width` from the set. */
PAINT_FUNCTION float gain_of_distance(float distance, float width) {
    const float away = within(distance, 1e-9f, 1e9f), squared = away * away;
    return quotient(squared, squared + width * width);
}

#endif
