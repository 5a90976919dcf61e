/* Kernel parameters: a request, rounded into one arithmetic. A kernel and the scalar reference are
 * both given these. */
#pragma once

#include "base/reporter.h"
#include "engine/perturbation/perturbed_view.h"
#include "fractal/request.h"

#include <stdlib.h>

/* An orbit's averages and traps. Each is kept with and without the latest point, so that it can be
 * blended across a band of counts. */
typedef struct {
    float now[NAMED_CHANNELS], before[NAMED_CHANNELS];
} orbit_statistics;

/* An orbit at z_n, as one stage of a deep arithmetic leaves it for the next. */
typedef struct {
    uint64_t n;
    point z, z_low, derivatives[2]; /* Only pairs of floats have a low part. */
    orbit_statistics statistics;
    /* A general formula has these in place of z and its derivatives: */
    const attempt_view *attempt;
    const double *handed;
    /* Where points are given, these are all that is used: */
    const orbit_start *start;
    packed_point last_z;
} handover;

typedef struct {
    uint64_t count;
    float offset;
    float channels[NAMED_CHANNELS];
    orbit_notes notes;
    float last_place; /* for a general formula, the channel root even if it is inside */
} pixel_result;

typedef union {
    f32_view f32;
    f64_view f64;
    fixed_view fixed;
} plain_view;

typedef struct kernel_params kernel_params;

/* Computes one pixel by the arithmetic's definition. It starts at z_0 if `from` is NULL, and
 * otherwise resumes that orbit. With `hands_over`, it always starts at z_0, and `from` instead
 * receives the orbit if it escapes. With `takes_points`, `from` has its start and receives its last
 * z. If `watcher` is cancelled, it gives up with a meaningless result. */
typedef pixel_result (*scalar_function)(const kernel_params *p, pixel_coord pixel, handover *from,
                                        reporter *watcher);

struct kernel_params {
    /* Set by the caller of an arithmetic's `prepare`: */
    const struct arithmetic *arithmetic;
    formula formula;
    const routine *routine; /* of a general formula, which the request holds; or NULL */
    double log_bailout;
    uint32_t width, height;
    uint64_t max_iter;
    channel_set channels;
    uint32_t stripe_density;
    bool has_derivative, has_statistics, has_shortcuts;
    bool has_wide_counts; /* Counts need more than 32 bits. */
    bool finds_periods; /* The definition stops at an orbit that repeats, which changes no count. */
    /* With `finds_periods`, it also stops at an orbit that nearly repeats, and gives the period. */
    bool measures_periods;
    bool has_bulbs; /* The main cardioid and the bulb of period 2 are inside. */
    /* These parameters are the `periods` of a deep arithmetic's parameters. */
    bool hands_over;
    bool takes_points, keeps_z; /* as in a request's given_points */
    uint32_t jitter;            /* as in a grid */
    point across, down;         /* the grid's steps, scaled by any positive factor */
    /* Set by `prepare`: */
    scalar_function scalar;
    plain_view view;
    size_t view_size;
    int32_t precision_bits; /* a rounding errs by 2^-this, in numbers near 1 */
    /* Set by a deep arithmetic's `build`. `view` is then for the kernel that finishes its orbits.
     */
    union {
        deep32_view deep32;
        deep64_view deep64;
    } deep;
    size_t deep_size;
    scalar_function finish;
    buffer table;
    perturbed_view *perturbed; /* for a general formula, whose `routine` is then the finisher */
    kernel_params *periods;    /* for the plain kernel that runs whole periods first; or NULL */
    /* For the kernel that first tries to prove squares of pixels inside; or NULL. */
    kernel_params *proof;
    /* In such parameters, the least square has 2^this pixels a side. In all others it is 0. */
    uint32_t least_square;
    /* Also for a proof: from a pixel's centre to its corner; how much further from a square's
     * centre rounding may put a pixel; and a bound on |c|. */
    double pixel_radius, misplacement, largest_c;
    /* The table has margins. A kernel that reads them is slower, so it is built only when
     * needed. */
    bool uses_margins;
    bool carries_drift; /* Likewise. */
    bool deep_ends_cycles;
    /* What a kernel may do without changing any count: */
    bool allows_unchecked, allows_halving, allows_cycles, allows_mirror;
};

static inline uint32_t derivative_count(const kernel_params *p) {
    return !p->has_derivative ? 0 : formula_is_analytic(&p->formula) ? 1 : 2;
}

static inline uint32_t statistic_count(const kernel_params *p) {
    return (uint32_t)__builtin_popcount(channels_from(p->channels, OF_ORBIT));
}

static inline void params_free(kernel_params *p) {
    buffer_free(&p->table);
    perturbed_view_destroy(p->perturbed);
    p->perturbed = NULL;
    free(p->periods);
    free(p->proof);
    p->periods = p->proof = NULL;
}
