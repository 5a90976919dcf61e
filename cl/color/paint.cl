/* Colours samples and averages them into pixels, so that only those cross to the host. coloring.h
 * is the definition, and host/color/paint.c follows the same steps.
 *
 * A work-item sums one column of a pixel's samples, so neighbouring work-items read neighbouring
 * samples. The columns of a pixel then meet in local memory. */

#pragma OPENCL FP_CONTRACT OFF

#define PAINT_FUNCTION static inline __attribute__((always_inline))
#define PAINT_TABLE global
#define bits_of as_uint
#define float_of as_float

PAINT_FUNCTION uint whole_significand(float x) {
    return (as_uint(x) & 0x7fffff) | 0x800000;
}

/* OpenCL's own division and square root may be a few last places out. These mend that from the
 * remainder, which is small enough for its low 32 bits to be all of it. */
PAINT_FUNCTION float quotient(float a, float b) {
    const uint above = whole_significand(a), below = whole_significand(b);
    const uint shift = 23 + (above < below);
    const float reciprocal = 1.0f / (float)below;
    uint q = (uint)((float)above * reciprocal * (float)(1u << shift));
    q += (int)rint((float)(int)((above << shift) - q * below) * reciprocal);
    const int twice_rest = 2 * (int)((above << shift) - q * below);
    q += (twice_rest > (int)below) - (twice_rest < -(int)below);
    const uint exponent = (as_uint(a) >> 23) - (as_uint(b) >> 23) + 149 - shift;
    return as_float((exponent << 23) + q);
}

PAINT_FUNCTION float root(float x) {
    const uint biased = as_uint(x) >> 23, shift = 24 - biased % 2;
    const uint square = whole_significand(x) << shift;
    const float estimate = sqrt((float)whole_significand(x) * (float)(1u << shift));
    uint q = (uint)estimate;
    q += (int)rint((float)(int)(square - q * q) * (0.5f / estimate));
    const int rest = (int)(square - q * q);
    q += (rest > (int)q) - (rest <= -(int)q);
    return as_float((((biased + 127) / 2 - 1) << 23) + q);
}

#include "color/coloring.h"

/* Those that the look does not read are null. */
typedef struct {
    global const uint2 *samples;
    global const uint *upper_counts, *far_offsets;
    global const float *values, *mixed, *distances, *directions, *periods;
    bool is_wide, has_far_offsets;
} sample_planes;

/* Its count, and the bits of its offset. */
PAINT_FUNCTION uint2 sample_at(const sample_planes *from, uint at) {
    const uint2 own = from->samples[at];
    return (uint2)(own.x, from->has_far_offsets ? from->far_offsets[at] : own.y);
}

PAINT_FUNCTION float rise_between(uint2 first, uint2 next) {
    return rise_to(first.x, as_float(first.y), next.x, as_float(next.y));
}

/* `place` is in the planes, and `inner` in the pixel. */
PAINT_FUNCTION neighbourhood neighbourhood_at(const paint_area *a, const sample_planes *from,
                                              uint2 own, uint2 place, uint2 inner) {
    const uint at = place.y * a->width + place.x;
    const uint2 none = 0;
    const uint2 left = looks_back(a, inner.x) && place.x > 0 ? sample_at(from, at - 1) : none;
    const uint2 right =
        looks_on(a, inner.x) && place.x + 1 < a->width ? sample_at(from, at + 1) : none;
    const uint2 up = looks_back(a, inner.y) && place.y > 0 ? sample_at(from, at - a->width) : none;
    const uint2 down =
        looks_on(a, inner.y) && place.y + 1 < a->height ? sample_at(from, at + a->width) : none;
    return (neighbourhood){rise_between(left, own), rise_between(own, right), rise_between(up, own),
                           rise_between(own, down), per_span(a, inner.x),     per_span(a, inner.y)};
}

PAINT_FUNCTION lighting lighting_at(const look_args *l, const sample_planes *from, uint at,
                                    neighbourhood near, float unit, bool calms) {
    if (l->light_kind == LIGHT_SOFT) {
        const direction3 normal = normal_of_slopes(near, unit * l->slopes, calms);
        return soft_lighting(l,
                             l->light > 0 ? tilted(normal, from->directions[at], l->light) : normal,
                             clearance_of(normal));
    }
    lighting light = {1, 0, 1};
    if (l->light_kind == LIGHT_AUTO)
        light = auto_lighting(near, unit);
    else if (l->relief > 0)
        light.gain = gain_of_facing(facing_of(near, unit), l->relief);
    if (l->light > 0)
        light.gain *= gain_of_direction(from->directions[at], l->light);
    return light;
}

/* The colour of an entry, or with `first` past the inside's that of its shadow. `share` is below 0
 * if there is nothing to blend in. */
PAINT_FUNCTION linear_color color_at(const look_args *l, global const linear_color *first,
                                     uint entry, float share) {
    if (share >= 0 && l->mix.blends)
        return blended(first[entry], first[entry_of_share(l, share)], l->mix.amount);
    return first[entry];
}

/* Its linear light, and then whether it escaped. */
PAINT_FUNCTION int4 paint_sample(const look_args *l, const paint_area *a,
                                 global const look_tables *tables,
                                 global const linear_color *colors, const sample_planes *from,
                                 uint2 place, uint2 inner) {
    const uint at = place.y * a->width + place.x;
    const uint2 own = sample_at(from, at);
    uint entry = l->inside_entry;
    lighting light = {1, 0, 1};
    float share = -1;
    if (own.x) {
        neighbourhood near = {0, 0, 0, 0, 0, 0};
        if (has_slopes(l))
            near = neighbourhood_at(a, from, own, place, inner);
        const ulong upper = from->is_wide ? from->upper_counts[at] & ~UPPER_COUNT_MARK : 0;
        const float value = l->value_channel < CHANNEL_COUNT ? from->values[at] : 0;
        const float offset = as_float(own.y) - (is_calmed(l, a) ? spike_of(near) : 0);
        entry =
            entry_of(l, tables, own.x + (upper << LOWER_COUNT_BITS), offset, value, (float)a->n);
        light = lighting_at(l, from, at, near, slope_unit(a, place.x, place.y), is_calmed(l, a));
        if (l->shade > 0)
            light = dimmed(l, light, gain_of_distance(from->distances[at], l->shade * (float)a->n));
        if (l->mix.channel < CHANNEL_COUNT)
            share = mixed_share(l, from->mixed[at], (float)a->n);
        if (l->mix.channel < CHANNEL_COUNT && !l->mix.blends)
            light = dimmed(l, light, gain_of_share(l, share));
    } else if (l->has_periods) {
        entry = entry_of_period(l, from->periods[at]);
        light.gain = PERIOD_GAIN;
    } else if (l->mapping == MAP_INDEX) {
        entry = entry_of_index(l, from->values[at]);
    }
    const linear_color color = color_at(l, colors, entry, share);
    if (l->light_kind == LIGHT_SOFT) {
        const linear_color shadow = color_at(l, colors + l->inside_entry + 1, entry, share);
        light = glossed_for(color, light);
        return (int4)(softly_lit_part(color.red_green & 0xffff, shadow.red_green & 0xffff, light),
                      softly_lit_part(color.red_green >> 16, shadow.red_green >> 16, light),
                      softly_lit_part(color.blue, shadow.blue, light), own.x != 0);
    }
    const int4 lit = {lit_part(color.red_green & 0xffff, light),
                      lit_part(color.red_green >> 16, light), lit_part(color.blue, light),
                      own.x != 0};
    if (l->relief > 0)
        return (int4)(rounded_part(tables, lit.x), rounded_part(tables, lit.y),
                      rounded_part(tables, lit.z), lit.w);
    return lit;
}

kernel void paint(const look_args look, const paint_area area, const uint is_wide,
                  const uint has_far_offsets, global const look_tables *tables,
                  global const linear_color *colors, global const uint2 *samples,
                  global const uint *upper_counts, global const uint *far_offsets,
                  global const float *values, global const float *mixed,
                  global const float *distances, global const float *directions,
                  global const float *periods, global uint *pixels) {
    local int4 column_sums[MOST_GROUP];
    const sample_planes from = {samples,   upper_counts, far_offsets, values,  mixed,
                                distances, directions,   periods,     is_wide, has_far_offsets};
    const uint item = get_local_id(0), n = area.n, group_pixels = (uint)get_local_size(0) / n;
    const uint slot = item / n, pixel = (uint)get_group_id(0) * group_pixels + slot;
    const bool has_pixel = slot < group_pixels && pixel < area.columns * area.rows;
    const uint row = pixel / area.columns, col = pixel - row * area.columns;

    int4 sum = 0;
    for (uint2 inner = {item - slot * n, 0}; has_pixel && inner.y < n; inner.y++) {
        const uint2 place = (uint2)(area.left + col * n, area.top + row * n) + inner;
        sum += paint_sample(&look, &area, tables, colors, &from, place, inner);
    }
    column_sums[item] = sum;
    barrier(CLK_LOCAL_MEM_FENCE);
    if (!has_pixel || item != slot * n)
        return;

    for (uint other = 1; other < n; other++)
        sum += column_sums[item + other];
    global const uchar *encoded = tables->gamma.encoded;
    pixels[pixel] = encoded[mean_step(&area, sum.x)] | (uint)encoded[mean_step(&area, sum.y)] << 8 |
                    (uint)encoded[mean_step(&area, sum.z)] << 16 | (sum.w ? HAS_ESCAPED : 0);
}
