/* Orbits and results on their way to and from memory. */

#include "orbits.cl"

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

INLINE void load_strip(orbits strip[VECTORS], uint column, const job *j) {
    EACH_VECTOR_IN_TURN (v)
        strip[v] = load_orbits(v * FIELDS, column, j);
}

INLINE void save_strip(const orbits strip[VECTORS], uint column, const job *j) {
    EACH_VECTOR_IN_TURN (v)
        save_orbits(&strip[v], v * FIELDS, column, j);
}

/* Where a lane's first field lies in an array of orbits, in words. The next is WIDTH further. */
INLINE uint lane_offset(uint lane) {
    return lane + lane / WIDTH * (FIELDS - 1) * WIDTH;
}

typedef struct {
    vulong sample; /* the count, and above it the bits of the offset: a field file's record */
    vfloat distance;
} results;

/* All zeros for a lane that has not escaped. */
INLINE results results_of(const orbits *o, const job *j) {
    const vfloat log_modulus = log2_of_modulus(o->now, &j->given) * M_LN2_F;
    const vfloat offset =
        fma(exact_log2(log_modulus), (vfloat)j->launch.smooth_slope, (vfloat)1.0f);
    const vint escaped = !CONVERT(int, is_bounded(o->now, &j->given));
    const vint is_smooth = escaped & (log_modulus > 0.0f);
    const vuint count = escaped ? j->launch.max_iter - CONVERT(uint, o->left) : (vuint)0;
    results r;
    r.sample =
        CONVERT(ulong, is_smooth ? AS(uint, offset) : (vuint)0) << 32 | CONVERT(ulong, count);
#if DISTANCE
    const vfloat distance = distance_over_log(o->now, &j->given) * log_modulus;
    r.distance = is_smooth & (distance > 0.0f) ? min(distance, FLT_MAX) : (vfloat)0;
#endif
    return r;
}

/* Stores each lane at its own pixel, if that is in the band. */
INLINE void scatter(results r, vuint pixel, const job *j) {
    ulong samples[WIDTH];
    uint pixels[WIDTH];
    STORE_VECTOR(r.sample, samples);
    STORE_VECTOR(pixel, pixels);
#if DISTANCE
    float distances[WIDTH];
    STORE_VECTOR(r.distance, distances);
#endif
    KEEP_LOOP
    for (uint lane = 0; lane < WIDTH; lane++) {
        if (pixels[lane] >= j->launch.pixels)
            continue;
        j->samples[pixels[lane]] = samples[lane];
#if DISTANCE
        j->distances[pixels[lane]] = distances[lane];
#endif
    }
}

INLINE void scatter_results(const orbits *o, vmask is_wanted, const job *j) {
    scatter(results_of(o, j), CONVERT(uint, is_wanted ? o->pixel : (vword)NO_PIXEL), j);
}

INLINE uint pixels_in_strip(uint first, const job *j) {
    return min(sub_sat(j->launch.pixels, first), (uint)LANES);
}

/* Stores a strip that holds the pixels from `first` on, in order. */
INLINE void store_strip(const orbits strip[VECTORS], uint first, const job *j) {
    /* A loop apart, so that a CPU can overlap the logarithms of one vector and the next. */
    results all[VECTORS];
    EACH_VECTOR (v)
        all[v] = results_of(&strip[v], j);
    EACH_VECTOR_IN_TURN (v) {
        const uint at = first + v * WIDTH;
        const results r = all[v];
        if (at + WIDTH > j->launch.pixels) { /* the band's end */
            scatter(r, CONVERT(uint, strip[v].pixel), j);
            continue;
        }
        STORE_VECTOR(r.sample, j->samples + at);
#if DISTANCE
        STORE_VECTOR(r.distance, j->distances + at);
#endif
    }
}

/* As store_strip, for a whole strip in which nothing has escaped. */
INLINE void clear_strip(uint first, const job *j) {
    EACH_VECTOR (v) {
        STORE_VECTOR((vulong)0, j->samples + first + v * WIDTH);
#if DISTANCE
        STORE_VECTOR((vfloat)0, j->distances + first + v * WIDTH);
#endif
    }
}
