#include "render/error_gain.h"

#include "base/numbers.h"

#include <math.h>

/* Estimates need none of the reference's care, so they take its formulas with nothing fused. */
typedef double real;
#define PAIRS 0
#define FMA(a, b, c) ((a) * (b) + (c))
#include "scalar/float_step.h"

/* Its derivative is by the first z alone. */
typedef struct {
    complex_real z, c, derivative;
} rough_orbit;

static double norm(complex_real z) {
    return z.x * z.x + z.y * z.y;
}

ALWAYS_INLINE void rough_step(const request *s, uint32_t n, rough_orbit *rough) {
    orbit o = {rough->z, .derivatives = {rough->derivative}};
    const map m = {rough->c, .axes = 1};
    if (s->formula.operation_count == 1 && s->formula.operations[0].b == 2)
        raise_by(&o, 2, true, &m);
    else
        apply_step(&s->formula, n % s->formula.step_count, &o, &m);
    *rough = (rough_orbit){o.z, rough->c, o.derivatives[0]};
}

/* The `index`th of side * side points spread over the view, as a column and row. */
static point lattice_place(const grid *g, size_t index, size_t side) {
    const size_t col = index % side, row = index / side;
    return (point){((double)col + 0.5) * g->width / (double)side - 0.5,
                   ((double)row + 0.5) * g->height / (double)side - 0.5};
}

/* Starts at the pixel's own point, which is z_1 of a Mandelbrot orbit and z_0 of a Julia one. */
static rough_orbit rough_start(const request *req, point spot) {
    const point at = grid_point(&req->grid, spot.x, spot.y);
    const point c = req->is_julia ? request_julia_constant(req) : at;
    return (rough_orbit){{at.x, at.y}, {c.x, c.y}, {1, 0}};
}

/* An error e in z_k has the effect of moving the pixel by e / |dz_k / dpixel|. */
static double error_gain(const request *req, rough_orbit o) {
    enum { STEPS = 2048 };
    double sum = norm(o.z), after_one_step = 0;
    for (uint32_t n = 0; n < STEPS; n++) {
        rough_step(req, n + !req->is_julia, &o);
        o.derivative.x += !req->is_julia;
        if (!(norm(o.z) < 1e4))
            return sqrt(sum);
        sum += (norm(o.z) + norm(o.c)) / fmax(norm(o.derivative), 1e-300);
        after_one_step = n ? after_one_step : sum;
        if (norm(o.derivative) * sum > 1e40) /* no later step can matter */
            return sqrt(sum);
    }
    /* Rounding hardly moves a pixel out of the inside, unless the first step loses its place. */
    return sqrt(after_one_step);
}

double probe_error_gain(const request *req) {
    enum { SIDE = 8, POINTS = SIDE * SIDE };
    double gains[POINTS];
    for (size_t i = 0; i < POINTS; i++)
        gains[i] = error_gain(req, rough_start(req, lattice_place(&req->grid, i, SIDE)));
    sort_numbers(gains, POINTS);
    /* Twice the root of the sum of squares, as the errors are not all independent. */
    return 2 * fmax(gains[POINTS * 9 / 10], 1);
}
