/* Vectors of lanes, at any width from one. A program is an arithmetic's file, the text that the
 * host writes for the formula, and a strategy's file, and the host sets these switches:
 *
 *   WIDTH, VECTORS  A work-item holds a strip of VECTORS vectors of WIDTH lanes. A CPU wants native
 *                   vectors, enough of them to hide latency. A GPU wants a scalar or two.
 *   CPU_SHAPE       1 allows private arrays indexed at run time, which a GPU would spill.
 *   MOST_GROUP      The most work-items that a group may have.
 *   WANTS_BALLOT    1 lets warps vote, if the driver has a way; see warp.cl.
 *   WORD_BITS       32 or 64: the size of every field of an orbit.
 *   ORBIT_WORDS     The fields that the host has made room for.
 *   UNCHECKED       1 runs a batch with no escape test, and replays it where a lane escaped.
 *   HALVED          1 takes two steps of z^2 + c in seven operations.
 *   CYCLES          1 ends orbits that have fallen into an exact cycle.
 *   CHANNELS        A bit for each channel to store.
 *   STATISTIC_CHANNELS, STATISTICS  Those of them that follow the orbit, and how many they are.
 *   STRIPE_DENSITY  The stripes in one turn of z.
 *   ENCLOSES        1 makes each orbit stand for a square of pixels; see enclosure.cl.
 *   POINTS          1 starts each orbit from an orbit_start, in place of the grid.
 *   KEEPS_Z         1 also stores the last z, so no orbit may overshoot the limit.
 *   GENERAL         1 for a general formula, whose sizes are VARIABLES, WATCHED_VARIABLES and
 *                   INVARIANTS; see general.cl.
 *   HANDED          The numbers that a general formula's deep kernel hands over, or 0. Its sizes
 *                   are COORDINATES, STATE_SIZE, FOLLOWERS and RECORD_SIZE; see perturbed_abi.h.
 *   JITTERS         1 moves each sample a little off the grid.
 *   HAS_DERIVATIVE  1 carries the derivative, which some channels need.
 *   STEPS           How many steps the formula has, which take turns.
 *   IS_SHORT_FORMULA  1 for one square and at most one fold, whose loops are worth unrolling,
 *                   and for a general formula that is worth inlining.
 *   BLA_WORDS       The size of a deep arithmetic's BLA step.
 *   CARRIES_DRIFT   1 gives a BLA step for z^2 + c its terms of second order in the pixel's offset.
 *   ANALYTIC        1 if the formula is complex-differentiable.
 *   HANDS_OVER      1 stores orbits for another kernel to finish, instead of counts.
 *   DEEP            1 if the arithmetic is perturbation, whose step may be many iterations.
 *   WIDE_COUNTS     1 if the limit passes 32 bits.
 *   PAIRS           1 makes each number a pair of reals.
 *   MARGINS         1 lets a deep escape test use the margins in the table.
 *   NEEDS_FP64      1 if the arithmetic uses double.
 *   SOFT_FMA        1 replaces the driver's fma() with that of soft_fma.cl.
 *   COUNT_ISSUED    1 counts the iterations that lanes execute, useful or not.
 */

/* Every rounding is part of the definition, so the compiler may fuse nothing. */
#pragma OPENCL FP_CONTRACT OFF

#if NEEDS_FP64
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#endif

#include "abi/abi.h"

#define INLINE static inline __attribute__((always_inline))
#define JOIN_TOKENS(a, b) a##b
#define JOIN(a, b) JOIN_TOKENS(a, b)

#if WORD_BITS == 64
#define WORD ulong
#define SIGNED_WORD long
#else
#define WORD uint
#define SIGNED_WORD int
#endif

/* A mask is what a comparison yields: 1 for a scalar, all ones for a vector. ?: takes either. */
#if WIDTH == 1
#define VECTOR(type) type
#define MASK int
#define LOAD_VECTOR(address) (*(address))
#define STORE_VECTOR(value, address) (*(address) = (value))
#else
#define VECTOR(type) JOIN(type, WIDTH)
#define MASK SIGNED_WORD
#define LOAD_VECTOR(address) JOIN(vload, WIDTH)(0, address)
#define STORE_VECTOR(value, address) JOIN(vstore, WIDTH)(value, 0, address)
#endif
#define CONVERT(type, value) JOIN(convert_, VECTOR(type))(value)
#define AS(type, value) JOIN(as_, VECTOR(type))(value)

typedef WORD __attribute__((may_alias)) word;
typedef VECTOR(WORD) __attribute__((may_alias)) vword;
typedef VECTOR(MASK) vmask;
typedef VECTOR(int) vint;
typedef VECTOR(uint) vuint;
typedef VECTOR(long) vlong;
typedef VECTOR(ulong) vulong;
typedef VECTOR(float) vfloat;

#if WIDE_COUNTS
#define COUNT ulong
#else
#define COUNT WORD
#endif
typedef VECTOR(COUNT) vcount;

/* The iteration limit. */
INLINE COUNT limit_of(const launch_args *band) {
    return (COUNT)upsample(WIDE_COUNTS ? band->max_iter[1] : 0u, band->max_iter[0]);
}

/* Whether a pixel that never escapes has more to store than zeros. */
#define STORES_INSIDE (KEEPS_Z || CHANNELS >> CHANNEL_index & 1 || (GENERAL && HANDS_OVER))

#define LANES (WIDTH * VECTORS)
#define UNROLL _Pragma("unroll")
#define KEEP_LOOP _Pragma("unroll 1")
#define EACH_INDEX(i, count) \
    UNROLL                   \
    for (uint i = 0; i < (count); i++)
/* An unrolled loop lets the strip live in registers. A strip that is too long for any register file
 * keeps its loop. */
#if VECTORS <= 12
#define EACH_VECTOR(v) EACH_INDEX (v, VECTORS)
#else
#define EACH_VECTOR(v) for (uint v = 0; v < VECTORS; v++)
#endif

/* For long code that runs once a pixel. Unrolling that would only make a CPU's build slow. */
#if CPU_SHAPE
#define EACH_VECTOR_IN_TURN(v) \
    KEEP_LOOP                  \
    for (uint v = 0; v < VECTORS; v++)
#else
#define EACH_VECTOR_IN_TURN(v) EACH_VECTOR (v)
#endif

/* A complex-differentiable map needs one derivative. A map with folds (absolute values or negated
 * parts) needs one for each axis of the image. */
#define DERIVATIVES (!HAS_DERIVATIVE ? 0 : ANALYTIC ? 1 : 2)

/* A formula's steps take turns, and an iteration's phase says whose turn it is. The host generates
 * facts_of(), which describes the step of each phase. */
typedef struct {
    /* A bit for each phase that uses this same step, or 0 if an earlier phase uses it. */
    uint phases;
    int degree;
    float smooth_factor, smooth_shift; /* The first step's shift is in the launch_args instead. */
} step_facts;
INLINE step_facts facts_of(uint phase);

#if SOFT_FMA
#include "arithmetic/soft_fma.cl"
#endif

/* 0, 1, 2, ... */
INLINE vuint lane_numbers(void) {
    uint numbers[WIDTH];
    EACH_INDEX (lane, WIDTH)
        numbers[lane] = lane;
    return LOAD_VECTOR(numbers);
}

/* The OR of all the lanes, folded in halves. The built-in any() is no faster, and Oclgrind gets it
 * wrong. */
INLINE word or_lanes(vword bits) {
#if WIDTH == 16
    bits.lo |= bits.hi;
#endif
#if WIDTH >= 8
    bits.s0123 |= bits.s4567;
#endif
#if WIDTH >= 4
    bits.s01 |= bits.s23;
#endif
#if WIDTH >= 2
    return bits.s0 | bits.s1;
#else
    return bits;
#endif
}

INLINE bool any_lane(vmask mask) {
#if WIDTH == 1
    return mask != 0;
#else
    return or_lanes(CONVERT(WORD, mask)) != 0;
#endif
}

/* A bit for each lane, from the lowest. */
INLINE word lane_bits(vmask mask) {
    return or_lanes(mask ? (vword)1 << CONVERT(WORD, lane_numbers()) : (vword)0);
}

INLINE uint lowest_bit(word bits) {
    return (uint)popcount(~bits & (bits - 1));
}

/* A subset of a strip's lanes, as one bit each, so that a loop can visit just those lanes. */
#define SET_WORDS ((LANES + WORD_BITS - 1) / WORD_BITS)
typedef struct {
    word bits[SET_WORDS];
} lane_set;

INLINE lane_set lanes_where(const vmask *masks) {
    const vword lane_bit = (vword)1 << CONVERT(WORD, lane_numbers());
    vword bits[SET_WORDS];
    EACH_INDEX (i, SET_WORDS)
        bits[i] = 0;
    EACH_VECTOR (v)
        bits[v * WIDTH / WORD_BITS] |= masks[v] ? lane_bit << (v * WIDTH % WORD_BITS) : (vword)0;
    lane_set set;
    EACH_INDEX (i, SET_WORDS)
        set.bits[i] = or_lanes(bits[i]);
    return set;
}

INLINE lane_set first_lanes(uint count) {
    lane_set set;
    EACH_INDEX (i, SET_WORDS) {
        const uint here = sub_sat(count, i * WORD_BITS);
        set.bits[i] = here >= WORD_BITS ? ~(word)0 : ((word)1 << here) - 1;
    }
    return set;
}

INLINE lane_set lanes_without(lane_set set, const lane_set others) {
    EACH_INDEX (i, SET_WORDS)
        set.bits[i] &= ~others.bits[i];
    return set;
}

INLINE lane_set lanes_in_either(lane_set set, const lane_set others) {
    EACH_INDEX (i, SET_WORDS)
        set.bits[i] |= others.bits[i];
    return set;
}

INLINE uint count_lanes(const lane_set set) {
    uint count = 0;
    EACH_INDEX (i, SET_WORDS)
        count += (uint)popcount(set.bits[i]);
    return count;
}

INLINE bool is_empty(const lane_set set) {
    word bits = 0;
    EACH_INDEX (i, SET_WORDS)
        bits |= set.bits[i];
    return bits == 0;
}

/* Removes the first lane of a set that is not empty, and returns its number. */
INLINE uint pop_lane(lane_set *set) {
    uint lane = 0;
    bool found = false;
    EACH_INDEX (i, SET_WORDS) {
        const word bits = set->bits[i];
        if (!found && (bits || i == SET_WORDS - 1)) {
            lane = i * WORD_BITS + lowest_bit(bits);
            set->bits[i] = bits & (bits - 1);
            found = true;
        }
    }
    return lane;
}

/* log2 of a positive normal number, to five digits. It is made of exact operations, so unlike the
 * built-in it gives the same bits on every device. */
INLINE vfloat exact_log2(vfloat x) {
    const vint exponent = AS(int, AS(uint, x) - as_uint(M_SQRT1_2_F)) >> 23;
    const vfloat f = AS(float, AS(uint, x) - (AS(uint, exponent) << 23)) - 1.0f;
    /* A Chebyshev fit of log2(1 + f) / f, for 1 + f between sqrt(1/2) and sqrt(2). Its terms are
     * paired, to keep the chain of dependent operations short. */
    const vfloat high = fma(f, (vfloat)-0.206858128f, (vfloat)0.318407118f);
    const vfloat middle = fma(f, (vfloat)-0.366413265f, (vfloat)0.479793876f);
    const vfloat low = fma(f, (vfloat)-0.721208453f, (vfloat)1.44270182f), ff = f * f;
    const vfloat sum = fma(fma(high, ff, middle), ff, low);
    return fma(sum, f, CONVERT(float, exponent));
}

/* A channel's index among those that have a bit in `wanted`. This avoids popcount(), which some
 * compilers do not fold to a constant, so that an array with such an index would stay in memory. */
INLINE uint index_among(uint wanted, uint channel) {
    uint index = 0;
    EACH_INDEX (earlier, CHANNEL_COUNT)
        index += earlier < channel && wanted >> earlier & 1;
    return index;
}
