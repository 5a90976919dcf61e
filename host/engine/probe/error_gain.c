#include "engine/probe/error_gain.h"

#include <math.h>
#include <stdlib.h>

/* An estimate need not round as the scalar reference does, so it uses the reference's formulas with
 * nothing fused. */
typedef double real;
#define PAIRS 0
#define FMA(a, b, c) ((a) * (b) + (c))
#include "engine/reference/float_step.h"

/* Points are followed to ever higher iteration counts, called horizons. As the horizon grows, fewer
 * points are kept, and each stands for a larger share of the view. */
enum { POINTS = 256, STAGE_STEPS = 1 << 14, FIRST_HORIZON = 64, LAST_HORIZON = 1 << 14 };
enum { FEWEST_POINTS = 4, HORIZON_WITHOUT_LIMIT = 1 << 12 };
/* A Julia orbit that creeps past a cusp or a neck gathers its errors only as it leaves. */
enum { CREEPING_HORIZON = 1 << 18 };

/* An error this many times the size of a pixel's own thousandth is likely to change its count. */
#define COUNT_TOLERANCE 10
#define LARGEST_GAIN 1e300

/* A step's derivative: the images of 1 and of i. */
typedef struct {
    complex_real of_one, of_i;
} jacobian;

/* Errors are in units of one relative rounding error. */
typedef struct {
    complex_real z, c;
    uint32_t n;
    bool has_ended;
    jacobian by_pixel;       /* the derivative of z by the pixel's place */
    double xx, xy, yy;       /* the covariance of the errors that each step makes afresh */
    complex_real systematic; /* the error from constants, which are rounded alike at every step */
    /* The sum of the squares of the pixel moves that equal each step's error. */
    double squared_moves;
    double share; /* of the view */
    double gain;
} rough_orbit;

typedef struct {
    const request *request;
    double scale, pixel, escape_radius;
} probe_terms;

static double norm(complex_real z) {
    return z.x * z.x + z.y * z.y;
}

static complex_real mapped(const jacobian *j, complex_real v) {
    return (complex_real){j->of_one.x * v.x + j->of_i.x * v.y, j->of_one.y * v.x + j->of_i.y * v.y};
}

static complex_real sum(complex_real a, complex_real b) {
    return (complex_real){a.x + b.x, a.y + b.y};
}

static double squared_error(const rough_orbit *o) {
    return o->xx + o->yy + norm(o->systematic);
}

static double squared_derivative(const rough_orbit *o) {
    return MAX(norm(o->by_pixel.of_one), norm(o->by_pixel.of_i));
}

static void carry_covariance(rough_orbit *o, const jacobian *j, double fresh) {
    const complex_real first = mapped(j, (complex_real){o->xx, o->xy});
    const complex_real second = mapped(j, (complex_real){o->xy, o->yy});
    const complex_real top = mapped(j, (complex_real){first.x, second.x});
    const complex_real bottom = mapped(j, (complex_real){first.y, second.y});
    o->xx = fabs(top.x) + fresh / 2;
    o->xy = top.y;
    o->yy = fabs(bottom.y) + fresh / 2;
}

static void take_step(const request *req, bool is_quadratic, rough_orbit *o) {
    const formula *f = &req->formula;
    const uint32_t phase = is_quadratic ? 0 : o->n % f->step_count;
    orbit next = {o->z, .derivatives = {{1, 0}, {0, 1}}};
    const map m = {o->c, .axes = 2};
    if (is_quadratic)
        raise_by(&next, 2, true, &m);
    else
        apply_step(f, phase, &next, &m);
    const jacobian j = {next.derivatives[0], next.derivatives[1]};
    const complex_real product = {next.z.x - o->c.x, next.z.y - o->c.y};
    o->z = next.z;
    o->n++;

    const double moves_c = !req->is_julia;
    o->by_pixel.of_one = sum(mapped(&j, o->by_pixel.of_one), (complex_real){moves_c, 0});
    o->by_pixel.of_i = sum(mapped(&j, o->by_pixel.of_i), (complex_real){0, moves_c});
    /* A power's first roundings are raised with it. */
    const double degree = f->steps[phase].degree;
    const double fresh = norm(o->z) + norm(o->c) + (degree * degree / 4 - 1) * norm(product);
    carry_covariance(o, &j, fresh);
    o->squared_moves += fresh / squared_derivative(o);
    o->systematic = mapped(&j, o->systematic);
    if (req->is_julia)
        o->systematic = sum(o->systematic, o->c);
    if (f->constant_count)
        o->systematic = sum(o->systematic, product);
}

static probe_terms terms_of(const request *req) {
    const double scale = request_scale(req);
    return (probe_terms){req, scale, scalbln(grid_pixel_width(&req->grid), req->grid.exponent),
                         fmin(100 * scale, req->bailout)};
}

/* Starts at the pixel's own point, which is z_1 of a Mandelbrot orbit and z_0 of a Julia one. */
static rough_orbit rough_start(const request *req, point spot) {
    const point at = grid_point(&req->grid, spot.x, spot.y);
    const point c = req->is_julia ? request_julia_constant(req) : at;
    const double spread = (at.x * at.x + at.y * at.y) / 2;
    return (rough_orbit){{at.x, at.y},
                         {c.x, c.y},
                         !req->is_julia,
                         .by_pixel = {{1, 0}, {0, 1}},
                         .xx = spread,
                         .yy = spread,
                         .squared_moves = 2 * spread};
}

static bool has_escaped(const probe_terms *t, const rough_orbit *o) {
    return !(norm(o->z) <= t->escape_radius * t->escape_radius);
}

/* Follows an orbit to the horizon. It ends early once neighbours or errors have spread so far that
 * no later step can matter. */
static void follow(const probe_terms *t, rough_orbit *o, uint32_t horizon) {
    const bool is_quadratic = request_is_quadratic(t->request);
    const double far = 1e12 * t->scale * t->scale;
    for (; !o->has_ended; take_step(t->request, is_quadratic, o)) {
        o->has_ended = has_escaped(t, o) || squared_derivative(o) * t->pixel * t->pixel > far ||
                       squared_error(o) * 0x1p-106 > far;
        if (o->has_ended || o->n >= horizon)
            return;
    }
}

/* The move of the pixel that would have the same effect as the errors. */
static double backward_gain(const rough_orbit *o) {
    return fmin(sqrt(squared_error(o) / squared_derivative(o)), LARGEST_GAIN);
}

/* Where the pixel's place hardly matters, a large backward gain does no harm. What counts there is
 * the chance of a wrong count, which this gives in the same units. */
static double forward_gain(const probe_terms *t, const rough_orbit *o) {
    /* Errors that grow by some factor do so on an orbit whose fate turns on about its inverse. */
    double chance = squared_error(o) / (t->scale * t->scale);
    if (has_escaped(t, o)) {
        const double modulus = sqrt(norm(o->z));
        chance = sqrt(squared_error(o)) / (modulus * fmax(log(modulus / t->scale), 0.5));
    }
    return chance * t->pixel / COUNT_TOLERANCE;
}

/* Keeps at most `most` of the orbits that have not ended, and divides the dropped orbits' share of
 * the view among them. */
static void thin_out(rough_orbit orbits[POINTS], size_t most) {
    double share = 0;
    size_t kept = 0;
    for (rough_orbit *o = orbits; o < orbits + POINTS; o++) {
        if (o->has_ended)
            continue;
        share += o->share;
        o->share = 0;
        o->has_ended = kept == most;
        kept += !o->has_ended;
    }
    for (rough_orbit *o = orbits; o < orbits + POINTS; o++)
        o->share = o->has_ended ? o->share : share / (double)kept;
}

static int largest_gain_first(const void *a, const void *b) {
    const rough_orbit *first = a, *second = b;
    return (first->gain < second->gain) - (first->gain > second->gain);
}

/* The gain that only `share` of the view exceeds. */
static double gain_of_worst(rough_orbit orbits[POINTS], double share) {
    qsort(orbits, POINTS, sizeof *orbits, largest_gain_first);
    size_t i = 0;
    for (double passed = orbits[0].share; passed <= share && i + 1 < POINTS;)
        passed += orbits[++i].share;
    return orbits[i].gain;
}

/* Gains are twice the root of a sum of squares, as the errors are not all independent. */
double least_error_gain(const request *req) {
    const point centre =
        grid_point(&req->grid, grid_middle(req->grid.width), grid_middle(req->grid.height));
    return 2 * fmax(request_scale(req), hypot(centre.x, centre.y));
}

double probe_error_gain(const request *req) {
    const probe_terms t = terms_of(req);
    const uint64_t most = req->is_julia ? CREEPING_HORIZON : LAST_HORIZON;
    const uint64_t last = req->max_iter ? MIN(req->max_iter, most) : HORIZON_WITHOUT_LIMIT;
    rough_orbit orbits[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        orbits[i] = rough_start(req, grid_scatter(&req->grid, i));
        orbits[i].share = 1.0 / POINTS;
    }
    for (uint32_t horizon = FIRST_HORIZON; horizon == FIRST_HORIZON || horizon < 4 * last;
         horizon *= 4) {
        thin_out(orbits, MAX(STAGE_STEPS / horizon, FEWEST_POINTS));
        for (rough_orbit *o = orbits; o < orbits + POINTS; o++)
            if (horizon <= LAST_HORIZON || squared_derivative(o) > 1e-60) /* or it is attracted */
                follow(&t, o, (uint32_t)MIN(horizon, last));
    }
    /* Nearly all pixels that escape must keep their place, and hardly any may change its count. */
    for (rough_orbit *o = orbits; o < orbits + POINTS; o++)
        o->gain = has_escaped(&t, o)
                      ? fmax(backward_gain(o), fmin(sqrt(o->squared_moves), LARGEST_GAIN))
                      : 0;
    const double of_places = gain_of_worst(orbits, 0.1);
    for (rough_orbit *o = orbits; o < orbits + POINTS; o++)
        o->gain = fmin(backward_gain(o), forward_gain(&t, o));
    const double of_counts = gain_of_worst(orbits, 0.002);
    return fmax(2 * fmax(of_places, of_counts), least_error_gain(req));
}

bool is_chaotic(const request *req, pixel_coord at) {
    probe_terms t = terms_of(req);
    t.pixel = 0;
    rough_orbit o = rough_start(req, (point){at.col, at.row});
    follow(&t, &o, LAST_HORIZON);
    return o.has_ended;
}
