/* What all the scalar definitions share. */
#pragma once

#include "scalar/problem.h"

#include <float.h>
#include <math.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Defines NAME(), which returns `body` compiled for this processor. The baseline x86-64 has no
 * fused multiply-add, and calling libm for each one gives the same bits several times slower. */
#define REFERENCE_COPY(name, body)                                                \
    static pixel_result name(const problem *p, place pixel, const handover *from, \
                             reporter *watcher) {                                 \
        return body(p, pixel, from, watcher);                                     \
    }
#if defined(__x86_64__) && !defined(__FMA__)
#define DEFINE_REFERENCE(name, body)                                                          \
    REFERENCE_COPY(name##_baseline, body)                                                     \
    __attribute__((target("fma"))) REFERENCE_COPY(name##_fma, body) static reference_function \
    name(void) {                                                                              \
        return __builtin_cpu_supports("fma") ? name##_fma : name##_baseline;                  \
    }
#else
#define DEFINE_REFERENCE(name, body)       \
    REFERENCE_COPY(name##_baseline, body)  \
    static reference_function name(void) { \
        return name##_baseline;            \
    }
#endif

/* One pixel can take many seconds, so a loop asks this at each step. */
ALWAYS_INLINE bool is_cancelled(uint32_t step, reporter *watcher) {
    failure ignored;
    return step % (1U << 20) == 0 && !report_progress(watcher, 0, &ignored);
}

static inline pixel_result never_escaped(uint64_t work) {
    return (pixel_result){.work = work};
}

static inline pixel_result repeated(uint64_t work) {
    return (pixel_result){.is_periodic = true, .work = work};
}

/* Brent's method compares an orbit with where it was at the last of these steps. */
ALWAYS_INLINE bool is_power_of_two(uint64_t step) {
    return (step & (step - 1)) == 0;
}

/* The result for an orbit that escaped at `count`, where ln|z| is `log_modulus`. The smooth value
 * has no meaning inside the unit circle, which a bailout under 1 allows: the offset is then 0. */
static inline pixel_result escaped(const problem *p, uint32_t count, double log_modulus,
                                   double distance_over_log) {
    if (!(log_modulus > 0))
        return (pixel_result){.sample = {count, 0}, .work = count};
    const double distance = distance_over_log * log_modulus;
    return (pixel_result){{count, (float)(1 - log(log_modulus) / log(p->power))},
                          p->has_distance && distance > 0 ? (float)fmin(distance, FLT_MAX) : 0,
                          false,
                          count};
}
