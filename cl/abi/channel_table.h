/* The channels: what a pixel can have beside its count and offset, as one float each. A new one is
 * a row here, and a function in cl/arithmetic/channels.cl and in host/engine/reference/channels.h:
 * NAME_channel() if it comes from the escape, or NAME_update() if it is a statistic of the orbit.
 *
 * A mirrored channel is the same at conjugate points. A kernel's value must be within the tolerance
 * of the scalar one. */

typedef enum { OF_ESCAPE, OF_DERIVATIVE, OF_ORBIT, OF_CYCLE, OF_INSTRUCTIONS } channel_source;
typedef enum { BY_DIFFERENCE, BY_RATIO, BY_ANGLE } channel_comparison;

// clang-format off
#define ESCAPE_CHANNELS(ROW) \
    /*  name         source         mirrored comparison     tolerance */ \
    ROW(distance,    OF_DERIVATIVE, true,    BY_RATIO,      1e-3) \
    ROW(angle,       OF_ESCAPE,     false,   BY_DIFFERENCE, 1e-5) \
    ROW(direction,   OF_DERIVATIVE, false,   BY_ANGLE,      1e-3)
#define AVERAGE_CHANNELS(ROW) \
    ROW(stripe,      OF_ORBIT,      false,   BY_DIFFERENCE, 1e-3) \
    ROW(triangle,    OF_ORBIT,      true,    BY_DIFFERENCE, 1e-3)
#define TRAP_CHANNELS(ROW) \
    ROW(point_trap,  OF_ORBIT,      true,    BY_DIFFERENCE, 1e-3) \
    ROW(cross_trap,  OF_ORBIT,      true,    BY_DIFFERENCE, 1e-3) \
    ROW(circle_trap, OF_ORBIT,      true,    BY_DIFFERENCE, 1e-3)
#define ORBIT_CHANNELS(ROW) AVERAGE_CHANNELS(ROW) TRAP_CHANNELS(ROW)
/* The host fills in `period`, for the pixels that a kernel has found to be inside. The next two
 * are outputs of a general formula. `far_offset` is the offset of an orbit that goes on past the
 * bailout, or just the offset in an arithmetic that cannot follow it. */
#define CHANNEL_TABLE(ROW) ESCAPE_CHANNELS(ROW) ORBIT_CHANNELS(ROW) \
    ROW(period,      OF_CYCLE,      true,    BY_DIFFERENCE, 0) \
    ROW(root,        OF_INSTRUCTIONS, false, BY_DIFFERENCE, 1e-5) \
    ROW(index,       OF_INSTRUCTIONS, false, BY_DIFFERENCE, 0) \
    ROW(far_offset,  OF_ESCAPE,     true,    BY_DIFFERENCE, 1e-4)
// clang-format on

/* OpenCL C has no variadic macros. */
#define AS_CHANNEL_ID(name, source, mirrored, comparison, tolerance) CHANNEL_##name,
typedef enum {
    CHANNEL_TABLE(AS_CHANNEL_ID) NAMED_CHANNELS,
    /* Where the limit passes 32 bits, a count has its upper part in one more plane. The lower part
     * then runs from 1 to 2^31, so that 0 still means inside. */
    CHANNEL_upper_count = NAMED_CHANNELS,
    CHANNEL_COUNT
} channel_id;

#define LOWER_COUNT_BITS 31
/* This bit is set in a count's upper part. It makes the bits a normal float, which no device will
 * flush to zero. */
#define UPPER_COUNT_MARK 0x40000000u

/* For `far_offset`, an orbit goes on until |z|^2 is this many times the square of the bailout, but
 * for no more steps than this. */
#define FAR_NORM 16384
#define FAR_STEPS 12
#define LOG_FAR_FACTOR 4.8520303f /* ln sqrt(FAR_NORM) */

#define USUAL_STRIPE_DENSITY 5

/* A statistic forgets old points, which keeps its contrast at any count. An average gives this
 * weight to each new term, and a trap's least distance grows by this factor at each step. */
#define NEWEST_WEIGHT 0.3f
#define TRAP_GROWTH 1.5f
#define FIRST_STATISTIC 0.5f
#define LARGEST_TRAP 8.0f
/* A trap's distance that had rounded to 0 would never grow again, so it is at least LEAST_TRAP.
 * Even that distance is forgotten within TRAP_MEMORY steps. */
#define LEAST_TRAP 1e-15f
#define TRAP_MEMORY 91
/* A deep orbit's statistic has this as its `before` value until the orbit has passed z_1. */
#define UNSTARTED_STATISTIC (-1.0f)
/* A statistic sees points in single precision, and no part of one is larger than this. */
#define LARGEST_PART 1e15f
#define LEAST_NORM 1e-30f
