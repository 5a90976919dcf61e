/* A request: all that decides which counts and channels a pixel gets, and how they are computed.
 *
 * A request never changes. Another size, limit or view is another request. One made by copying the
 * struct, as request_refined() does, borrows the original's numbers and must not outlive it. */
#pragma once

#include "fractal/formula.h"
#include "fractal/grid.h"
#include "fractal/planes.h"

#include <math.h>

enum { MAX_SIDE = 1000000, MAX_LANES = 256, MAX_BATCH = 4096, MAX_POWER = 16, MAX_AA = 16 };
enum { MAX_GROUP = 1024, MAX_STRIPE_DENSITY = 24 };

#define MAX_LIMIT UINT64_C(1000000000000000000)
#define MAX_JULIA_CONSTANT 1e30

typedef enum { SHAPE_AUTO, SHAPE_CPU, SHAPE_GPU } shape;

/* How much a deep arithmetic may skip. Each level is slower and safer than the one before. */
typedef enum {
    SKIP_FREELY,
    SKIP_BY_FINE_TABLE, /* with a finer tolerance, no whole periods and no early hand-over */
    SKIP_ON_FINE_ORBIT, /* also gives the orbit more bits and landings, and ends it later */
    SKIP_WHILE_CLOSE,   /* only within 2^-44 of the reference; every point is a landing */
    SKIP_NOTHING,
} skipping;

/* Whether BLA steps for z^2 + c carry their terms of second order in dc. */
typedef enum { DRIFT_IF_IT_PAYS, DRIFT_CARRIED, DRIFT_LEFT_OUT } drift_choice;

/* NULL and 0 leave a choice to the library. */
typedef struct {
    const struct arithmetic *arithmetic;
    const struct strategy *strategy;
    shape shape;
    uint32_t frac_bits, lanes, batch, group, work_items;
    bool no_fp64, no_shortcuts;
    /* The user has no say in these: */
    skipping skipping; /* A check of the view may raise it. */
    drift_choice drift;
    uint32_t excluded; /* a bit for each arithmetic that `auto` must not take */
    bool lists_pixels; /* They will be asked for one by one, and not in rectangles. */
} engine_choices;

/* Orbits may start from numbers that come with the planes, and the grid then gives only the unit
 * of their distances. `is_julia` says whether each has a z_0. */
typedef struct {
    bool are_given;
    bool keep_z;     /* The last z of each is wanted. */
    bool may_return; /* Many of their orbits could pass the bailout and come back. */
} given_points;

typedef struct {
    grid grid;
    given_points points;
    formula formula;
    bool is_julia;
    mpfr_srcptr julia_re, julia_im;
    double bailout;
    uint64_t max_iter; /* 0 in a request whose limit is still to be chosen */
    channel_set channels;
    uint32_t stripe_density; /* 0 for the usual one */
    engine_choices engine;
} request;

/* These two make a request that owns its numbers and holds its formula, or return NULL. The first
 * takes the grid and the Julia constant from `view`, and all else from `like`. */
const request *request_create(const request *like, const view_spec *view, failure *why);
const request *request_copy(const request *req, failure *why);
void request_destroy(const request *req);

/* The same view, with n x n pixels in place of each pixel. */
request request_refined(const request *req, uint32_t n);
/* The samples that anti-alias the view: as request_refined(), and jittered if `jitters` is set. */
request request_sampled(const request *req, uint32_t n, bool jitters);
request request_with_limit(const request *req, uint64_t max_iter);
request request_with_skipping(const request *req, skipping wanted);

/* Whether a deep arithmetic takes one iteration at a time. */
bool request_skips_nothing(const request *req);
/* Whether the map is z^2 + c. */
bool request_is_quadratic(const request *req);
/* Whether the main cardioid and the bulb of period 2 are known to be inside this request's set. */
bool request_has_bulbs(const request *req);
point request_julia_constant(const request *req);
/* The largest |c| of any pixel. */
double request_largest_c(const request *req);
/* The usual one where there are no stripes, so that it makes no other kernel. */
uint32_t request_stripe_density(const request *req);
/* Whether the bailout leaves steps in the smooth value, which the channel far_offset does not have.
 * A bailout that cuts into the set is not counted, as its steps are then the picture. */
bool request_has_small_bailout(const request *req);
/* See formula_scale(). */
double request_scale(const request *req);
/* Whether an orbit that has passed the bailout stays past it, rounding included. */
bool request_escape_is_final(const request *req);

/* The same question for single points, in a form that is quick to ask. */
typedef struct {
    double safe_norm; /* Any c whose norm is below this is safe. */
    bool is_only_tip_unsafe;
} escape_rule;

escape_rule request_escape_rule(const request *req);

#define TIP_MARGIN ((point){1e-3, 3e-2})

static inline bool is_escape_final_at(const escape_rule *rule, point c) {
    return c.x * c.x + c.y * c.y < rule->safe_norm ||
           (rule->is_only_tip_unsafe && (fabs(c.x + 2) > TIP_MARGIN.x || fabs(c.y) > TIP_MARGIN.y));
}

/* Whether every pixel's count is exactly that of the pixel mirrored top to bottom. */
bool request_is_mirrored(const request *req);
