/* What all the scalar definitions share. */
#pragma once

#include "engine/reference/channels.h"
#include "engine/reference/offset.h"
#include "engine/reference/params.h"
#include "engine/reference/period.h"

#include "base/os/processor.h"

#include <float.h>
#include <math.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Defines NAME(), which returns `body` compiled for this processor. The baseline x86-64 has no
 * fused multiply-add, and calling libm for each one gives the same bits several times slower. */
#define SCALAR_COPY(name, body)                                                         \
    static pixel_result name(const kernel_params *p, pixel_coord pixel, handover *from, \
                             reporter *watcher) {                                       \
        return body(p, pixel, from, watcher);                                           \
    }
#if defined(__x86_64__) && !defined(__FMA__)
#define DEFINE_SCALAR(name, body)                                                             \
    SCALAR_COPY(name##_baseline, body)                                                        \
    __attribute__((target("fma"))) SCALAR_COPY(name##_fma, body) static scalar_function name( \
        void) {                                                                               \
        return has_fma() ? name##_fma : name##_baseline;                                      \
    }
#else
#define DEFINE_SCALAR(name, body)       \
    SCALAR_COPY(name##_baseline, body)  \
    static scalar_function name(void) { \
        return name##_baseline;         \
    }
#endif

/* One pixel can take many seconds, so a loop asks this at each step. */
ALWAYS_INLINE bool is_cancelled(uint64_t step, reporter *watcher) {
    failure ignored;
    return step % (1U << 20) == 0 && !report_progress(watcher, 0, &ignored);
}

static inline pixel_result never_escaped(uint64_t work) {
    return (pixel_result){.notes = {work, false}};
}

static inline pixel_result repeated(uint64_t work) {
    return (pixel_result){.notes = {work, true}};
}

static inline pixel_result with_period(uint64_t period) {
    return (pixel_result){.channels[CHANNEL_period] = (float)period, .notes = {0, true}};
}

static inline void set_escape_channels(channel_set channels, escape_point z, pixel_result *result) {
#define DEFINE_CHANNEL(name, ...)              \
    if (has_channel(channels, CHANNEL_##name)) \
        result->channels[CHANNEL_##name] = name##_channel(z);
    ESCAPE_CHANNELS(DEFINE_CHANNEL)
#undef DEFINE_CHANNEL
}

static inline pixel_result escaped(const kernel_params *p, uint64_t count, escape_point z) {
    pixel_result result = {count,
                           offset_of(&p->formula, p->log_bailout, count, (float)z.log_modulus),
                           .notes = {count, false}};
    z.log_modulus += (float)smooth_shift(&p->formula.steps[(count - 1) % p->formula.step_count]);
    set_escape_channels(p->channels, z, &result);
    result.channels[CHANNEL_far_offset] = result.offset;
    return result;
}
