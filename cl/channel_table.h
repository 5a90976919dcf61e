/* The channels: what a pixel can have beside its count and offset, as one float each. A new one is
 * a row here, and the function NAME_channel() in cl/channels.cl and in host/scalar/channels.h.
 *
 * A mirrored channel is the same at conjugate points. A kernel's value must be within the tolerance
 * of the scalar one: as a ratio if it is relative, or else as a difference. */

// clang-format off
#define CHANNEL_TABLE(ROW) \
    /*  name      derivative mirrored relative tolerance */ \
    ROW(distance, true,      true,    true,    1e-3) \
    ROW(angle,    false,     false,   false,   1e-5)
// clang-format on

/* OpenCL C has no variadic macros. */
#define AS_CHANNEL_ID(name, derivative, mirrored, relative, tolerance) CHANNEL_##name,
typedef enum {
    CHANNEL_TABLE(AS_CHANNEL_ID) NAMED_CHANNELS,
    /* Where the limit passes 32 bits, a count has its upper part in one more plane. The lower part
     * then runs from 1 to 2^31, so that 0 still means inside. */
    CHANNEL_upper_count = NAMED_CHANNELS,
    CHANNEL_COUNT
} channel_id;

#define LOWER_COUNT_BITS 31
/* Set in an upper part, which makes it an ordinary float that no device will flush to zero. */
#define UPPER_COUNT_MARK 0x40000000u
