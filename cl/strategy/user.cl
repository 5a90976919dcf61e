/* The prelude to a user's own strategy, given with --kernel. docs/own-strategy.md lists what such a
 * strategy may call, and later releases keep all of that working. */

#include "strategy/user.h"
#define STRATEGY_ARGS user_args

#include "runtime/group.cl"
#include "runtime/storage.cl"

/* ---- Memory ---- */

/* Each work-item has a few numbers that persist from launch to launch, after its strip in the saved
 * state. Returns the address of one of them. */
INLINE global uint *saved_number(uint index, uint item, const job *j) {
    return (global uint *)(j->saved + (VECTORS * FIELDS + index) * j->launch.stride) + item;
}

/* The scratch buffer follows the counters, and like them is zero at the start of a band. */
INLINE global uint *scratch_words(const job *j) {
    return (global uint *)((global lane_steps *)(j->counters + 1) +
                           (COUNT_ISSUED ? j->launch.pixels : 0));
}

/* The first words of a group's memory are for reserve(). */
#define RESERVED_LOCAL_WORDS 4

INLINE volatile local uint *local_words(volatile local uint *shared) {
    return shared + RESERVED_LOCAL_WORDS;
}

/* ---- Where the pixels are ---- */

INLINE uint2 picture_size(const job *j) {
    return (uint2)(j->own.width, j->own.height);
}

/* The columns and rows of the band. Pixels that are listed one by one count as a single row. */
INLINE uint2 band_size(const job *j) {
    const uint width = max(j->launch.is_listed ? j->launch.pixels : j->launch.width, 1u);
    return (uint2)(width, j->launch.pixels / width);
}

/* The column and row in the picture of one of the band's pixels. */
INLINE uint2 pixel_place(uint pixel, const job *j) {
    if (j->launch.is_listed)
        return j->list[pixel];
    const uint width = band_size(j).x;
    return (uint2)(j->launch.left + pixel % width, j->launch.top + pixel / width);
}

/* ---- Strips ---- */

/* Moves every running lane on by a round, or to its end. */
INLINE void advance(orbits *strip, job *j) {
    advance_lanes(strip, j->own.round, j);
}

/* Moves every running lane on by about `steps`, rounded up to whole batches. */
INLINE void advance_by(orbits *strip, uint steps, job *j) {
    steps = clamp(steps, 1u, j->own.round);
    for (uint done = 0; done < steps && any_running(strip, j);
         done += CPU_SHAPE ? j->launch.batch : steps)
        advance_lanes(strip, steps, j);
}

/* Stores the ended strip that holds the pixels from `first` on, and counts them as finished. */
INLINE void finish_strip(const orbits *strip, uint first, job *j) {
    store_strip(strip, first, j);
    j->finished += pixels_in_strip(first, j);
}

/* ---- Single lanes ---- */

/* Makes every lane vacant. */
INLINE void empty_strip(orbits *strip) {
    EACH_VECTOR (v) {
        EACH_INDEX (field, FIELDS)
            ((vword *)&strip[v])[field] = 0;
        strip[v].pixel = NO_PIXEL;
    }
}

INLINE void start_lane(orbits *strip, uint lane, uint pixel, job *j) {
    const orbits fresh = start_orbits(pixel, j);
#if CPU_SHAPE
    EACH_INDEX (field, FIELDS)
        ((word *)strip)[lane_offset(lane) + field * WIDTH] = ((const word *)&fresh)[field * WIDTH];
#else
    /* A GPU would spill a strip that is indexed at run time. */
    EACH_VECTOR (v)
        if (v == lane)
            strip[v] = fresh;
#endif
}

/* Stores the lanes that have ended, counts them as finished, and makes them vacant. Returns all the
 * vacant lanes. */
INLINE lane_set finish_lanes(orbits *strip, job *j) {
    j->spent += ROUND_COST;
    EACH_VECTOR_IN_TURN (v) {
        const vmask has_ended = !is_running(&strip[v], j) & (strip[v].pixel < j->launch.pixels);
        if (any_lane(has_ended)) {
            scatter_results(&strip[v], has_ended, j);
            j->finished += (uint)popcount(lane_bits(has_ended));
            strip[v].pixel = has_ended ? (vword)NO_PIXEL : strip[v].pixel;
        }
    }
    return lanes_without(first_lanes(LANES), running_lanes(strip, j));
}

/* ---- Results ---- */

/* The count of a finished pixel. A kernel that hands its orbits on does not know the count of one
 * that may yet escape, and gives a number that no other pixel has. */
INLINE ulong stored_count(uint pixel, const job *j) {
#if HANDS_OVER
    ulong bits = 0;
    EACH_INDEX (plane, HANDOVER_DERIVATIVE)
        bits |= j->samples[plane * j->launch.pixels + pixel];
    return bits ? ULONG_MAX - pixel : 0;
#else
    const uint upper = WIDE_COUNTS ? as_uint(j->channels[CHANNEL_upper_count][pixel]) : 0;
    return (uint)j->samples[pixel] + ((ulong)(upper & ~UPPER_COUNT_MARK) << LOWER_COUNT_BITS);
#endif
}

/* Finishes `pixel` with the whole result of the finished pixel `from`. */
INLINE void copy_result(uint pixel, uint from, job *j) {
    EACH_INDEX (plane, PLANES)
        j->samples[plane * j->launch.pixels + pixel] = j->samples[plane * j->launch.pixels + from];
    EACH_WANTED_CHANNEL (channel)
        j->channels[channel][pixel] = j->channels[channel][from];
    j->finished++;
}

/* Finishes `pixel` with this count, and with 0 as its offset and its other channels. A kernel that
 * hands its orbits on can only say that the pixel never escapes. */
INLINE void fill_result(uint pixel, ulong count, job *j) {
    const ulong upper = WIDE_COUNTS && count ? (count - 1) >> LOWER_COUNT_BITS : 0;
    EACH_INDEX (plane, PLANES)
        j->samples[plane * j->launch.pixels + pixel] =
            HANDS_OVER ? 0 : (uint)(count - (upper << LOWER_COUNT_BITS));
    EACH_WANTED_CHANNEL (channel)
        j->channels[channel][pixel] = channel == CHANNEL_upper_count && count
                                          ? as_float((uint)upper | UPPER_COUNT_MARK)
                                          : 0.0f;
    j->finished++;
}
