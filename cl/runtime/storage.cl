/* Saving and loading orbits between launches, and computing and storing the pixels' results. */

#include "runtime/orbits.cl"
#if CPU_SHAPE
/* The CPU shape has no rounds, and advances by one batch at a time. */
#define advance_lanes(strip, steps, j) advance_strip(strip, j)
#else
#include "runtime/rounds.cl"
#endif

/* Saved state is a table with a row for each field and a column for each vector, so that the
 * accesses of neighbouring work-items coalesce. */
INLINE orbits load_orbits(uint row, uint column, const job *j) {
    orbits o;
    EACH_INDEX (field, FIELDS)
        ((vword *)&o)[field] = j->saved[(row + field) * j->launch.stride + column];
    return o;
}

INLINE void save_orbits(const orbits *o, uint row, uint column, const job *j) {
    EACH_INDEX (field, FIELDS)
        j->saved[(row + field) * j->launch.stride + column] = ((const vword *)o)[field];
}

INLINE void load_strip(orbits *strip, uint column, const job *j) {
    EACH_VECTOR_IN_TURN (v)
        strip[v] = load_orbits(v * FIELDS, column, j);
}

INLINE void save_strip(const orbits *strip, uint column, const job *j) {
    EACH_VECTOR_IN_TURN (v)
        save_orbits(&strip[v], v * FIELDS, column, j);
}

/* The offset in words of a lane's first field in an array of orbits. Each later field is WIDTH
 * words further on. */
INLINE uint lane_offset(uint lane) {
    return lane + lane / WIDTH * (FIELDS - 1) * WIDTH;
}

/* The number of 64-bit output planes. A final result needs one, for the count and the bits of its
 * smooth offset, as in a field file. A hand-over to another kernel needs several. */
#define PLANES \
    (!HANDS_OVER ? 1 : GENERAL ? 1 + HANDED + STATISTICS : HANDOVER_PLANES(DERIVATIVES, STATISTICS))
#define EACH_WANTED_CHANNEL(channel)    \
    EACH_INDEX (channel, CHANNEL_COUNT) \
        if (CHANNELS >> channel & 1)

/* Results have room only for the wanted channels, as one of NVIDIA's compilers keeps a structure of
 * 64 bytes in scratch memory. */
#define COUNT_IF_WANTED(name, source, mirrored, comparison, tolerance) \
    +(CHANNELS >> CHANNEL_##name & 1)
enum { CHANNEL_SLOTS = 1 CHANNEL_TABLE(COUNT_IF_WANTED) }; /* The 1 is for the upper count. */

typedef struct {
    vulong planes[PLANES];
    vfloat channels[CHANNEL_SLOTS];
#if KEEPS_Z
    vulong last_z[2];
#endif
} results;

INLINE void set_channel(results *r, uint channel, vfloat value) {
    if (CHANNELS >> channel & 1)
        r->channels[index_among(CHANNELS, channel)] = value;
}

INLINE step_facts first_facts(const job *j) {
    step_facts first = facts_of(0);
    first.smooth_shift = j->launch.smooth_shift;
    return first;
}

INLINE vfloat smooth_term(vfloat log_modulus, step_facts step) {
    return exact_log2(log_modulus + step.smooth_shift) * step.smooth_factor;
}

/* The smooth term of a point that lies exactly on the bailout circle. */
INLINE vfloat smooth_level(step_facts step, float log_bailout) {
    return smooth_term(fmax(log_bailout, 0.01f - step.smooth_shift), step);
}

/* The next three functions are for an orbit that escaped in iteration `last`, counted from 0.
 * has_taken() says whether that iteration used `step`. */
INLINE vint has_taken(step_facts step, vcount last) {
    return ((vuint)step.phases >> CONVERT(uint, last % STEPS) & 1) != 0;
}

INLINE vfloat smooth_shift_of(vcount last, const job *j) {
    vfloat shift = j->launch.smooth_shift;
    EACH_INDEX (phase, STEPS) {
        const step_facts step = facts_of(phase);
        if (phase && step.phases)
            shift = has_taken(step, last) ? (vfloat)step.smooth_shift : shift;
    }
    return shift;
}

INLINE vfloat offset_of(vfloat log_modulus, vcount last, float log_bailout, const job *j) {
    const step_facts first = first_facts(j);
    const vfloat shifted = log_modulus + first.smooth_shift;
    const vfloat plain = fma(exact_log2(shifted), (vfloat)first.smooth_factor, (vfloat)1.0f);
    vfloat offset = shifted > 0.0f ? plain : (vfloat)0;
    EACH_INDEX (phase, STEPS) {
        const step_facts step = facts_of(phase);
        if (!phase || !step.phases ||
            (step.degree == first.degree && step.smooth_shift == first.smooth_shift))
            continue;
        const vfloat own = smooth_term(log_modulus, step) +
                           (smooth_level(first, log_bailout) - smooth_level(step, log_bailout)) +
                           1.0f;
        const vint is_own = has_taken(step, last);
        offset = is_own ? (log_modulus + step.smooth_shift > 0.0f ? own : (vfloat)0) : offset;
    }
    return offset;
}

INLINE vfloat far_offset_of(const orbits *o, vcount last, vfloat offset, const job *j) {
#ifdef HAS_FAR_STEPS
    state far = o->now;
    const vword taken = take_far_steps(&far, o->c, last, &j->given);
    const escape_point z = escape_point_of(far, &j->launch, &j->given);
    const vcount far_last = last % STEPS + CONVERT(COUNT, taken);
    return offset_of(z.log_modulus, far_last, j->launch.log_bailout + LOG_FAR_FACTOR, j) +
           CONVERT(float, taken);
#else
    return offset;
#endif
}

/* What to store for each lane. Unless STORES_INSIDE, it is all zeros for a lane that has not
 * escaped. */
INLINE results results_of(const orbits *o, const job *j) {
    results r;
#if HANDS_OVER
    EACH_INDEX (plane, PLANES)
        r.planes[plane] = CONVERT(long, is_bounded(o->now, &j->given) & (vmask)(GENERAL ? 0 : -1))
                              ? (vulong)0
                              : handed_over(o->now, all_remaining(o), plane, &j->given);
#else
    const vcount last = limit_of(&j->launch) - 1 - all_remaining(o);
    const vint escaped = !CONVERT(int, is_bounded(o->now, &j->given));
#if GENERAL
    const orbit_end end = end_of(o->now, o->c, last + 1, &j->launch, &j->given);
    const escape_point z = end.z;
    const vfloat share = end.share, offset = share - 1.0f;
    set_channel(&r, CHANNEL_root, escaped ? end.root : (vfloat)0);
    set_channel(&r, CHANNEL_index, end.index);
#else
    escape_point z = escape_point_of(o->now, &j->launch, &j->given);
    const vfloat offset = offset_of(z.log_modulus, last, j->launch.log_bailout, j);
    const vfloat share =
        clamp(offset - smooth_level(first_facts(j), j->launch.log_bailout), 0.0f, 1.0f);
    z.log_modulus += smooth_shift_of(last, j);
#endif
#if WIDE_COUNTS
    const vulong earlier = limit_of(&j->launch) - all_remaining(o) - 1;
    const vuint upper = CONVERT(uint, earlier >> LOWER_COUNT_BITS) | UPPER_COUNT_MARK;
    const vuint lower = (CONVERT(uint, earlier) & ((1u << LOWER_COUNT_BITS) - 1)) + 1;
    set_channel(&r, CHANNEL_upper_count, AS(float, escaped ? upper : (vuint)0));
#else
    const vuint lower = j->launch.max_iter[0] - CONVERT(uint, o->remaining);
#endif
    const vuint count = escaped ? lower : (vuint)0;
    r.planes[0] = upsample(escaped ? AS(uint, offset) : (vuint)0, count);
#define SET_CHANNEL(name, source, mirrored, comparison, tolerance) \
    if (CHANNELS >> CHANNEL_##name & 1)                            \
        set_channel(&r, CHANNEL_##name, escaped ? name##_channel(z) : (vfloat)0);
    ESCAPE_CHANNELS(SET_CHANNEL)
    if (CHANNELS >> CHANNEL_far_offset & 1)
        set_channel(&r, CHANNEL_far_offset,
                    escaped ? far_offset_of(o, last, offset, j) : (vfloat)0);
#if STATISTICS
    EACH_INDEX (channel, NAMED_CHANNELS)
        if (STATISTIC_CHANNELS >> channel & 1)
            set_channel(&r, channel,
                        escaped ? blended_statistic(o->now.statistics, channel, share) : (vfloat)0);
#endif
    set_channel(&r, CHANNEL_period, 0);
#if KEEPS_Z
    r.last_z[0] = bits_of(point_of(o->now).x);
    r.last_z[1] = bits_of(point_of(o->now).y);
#endif
#endif
    return r;
}

/* Stores each lane at its own pixel, if that is in the band. */
INLINE void scatter(results r, vuint pixel, const job *j) {
    uint pixels[WIDTH];
    STORE_VECTOR(pixel, pixels);
    ulong planes[PLANES][WIDTH];
    EACH_INDEX (plane, PLANES)
        STORE_VECTOR(r.planes[plane], planes[plane]);
    float channels[CHANNEL_SLOTS][WIDTH];
    EACH_WANTED_CHANNEL (channel)
        STORE_VECTOR(r.channels[index_among(CHANNELS, channel)],
                     channels[index_among(CHANNELS, channel)]);
#if KEEPS_Z
    ulong last_z[2][WIDTH];
    EACH_INDEX (part, 2)
        STORE_VECTOR(r.last_z[part], last_z[part]);
#endif
    KEEP_LOOP
    for (uint lane = 0; lane < WIDTH; lane++) {
        if (pixels[lane] >= j->launch.pixels)
            continue;
        EACH_INDEX (plane, PLANES)
            j->samples[plane * j->launch.pixels + pixels[lane]] = planes[plane][lane];
        EACH_WANTED_CHANNEL (channel)
            j->channels[channel][pixels[lane]] = channels[index_among(CHANNELS, channel)][lane];
#if KEEPS_Z
        j->last_z[pixels[lane]] = (packed_point){last_z[0][lane], last_z[1][lane]};
#endif
    }
}

INLINE void scatter_results(const orbits *o, vmask is_wanted, const job *j) {
    scatter(results_of(o, j), CONVERT(uint, is_wanted ? o->pixel : (vword)NO_PIXEL), j);
}

INLINE void store_vector(results r, uint first, const job *j) {
    EACH_INDEX (plane, PLANES)
        STORE_VECTOR(r.planes[plane], j->samples + plane * j->launch.pixels + first);
    EACH_WANTED_CHANNEL (channel)
        STORE_VECTOR(r.channels[index_among(CHANNELS, channel)], j->channels[channel] + first);
}

INLINE uint pixels_in_strip(uint first, const job *j) {
    return min(sub_sat(j->launch.pixels, first), (uint)LANES);
}

/* Stores a strip that was started from `first`. */
INLINE void store_strip(const orbits *strip, uint first, const job *j) {
    /* This loop is separate so that a CPU can overlap the logarithms of one vector and the next. */
    results all[VECTORS];
    EACH_VECTOR (v)
        all[v] = results_of(&strip[v], j);
    EACH_VECTOR_IN_TURN (v) {
        if (CPU_SHAPE && !KEEPS_Z && first + (v + 1) * WIDTH <= j->launch.pixels)
            store_vector(all[v], first + v * WIDTH, j);
        else
            scatter(all[v], CONVERT(uint, strip[v].pixel), j);
    }
}

/* As store_strip, for a whole strip in which nothing has escaped. */
INLINE void clear_strip(uint first, const job *j) {
    const results nothing = {{0}};
    EACH_VECTOR (v)
        store_vector(nothing, first + v * WIDTH, j);
}
