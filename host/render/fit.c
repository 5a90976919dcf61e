#include "render/fit.h"

#include "base/text.h"

/* An estimate needs none of the reference's care, so it takes its formulas with nothing fused. */
typedef double real;
#define PAIRS 0
#define FMA(a, b, c) ((a) * (b) + (c))
#include "scalar/float_step.h"

/* After so few iterations, what is left still holds the set's thinnest filaments. */
enum { SIDE = 121, ITERATIONS = 12, PASSES = 2 };
#define MARGIN 1.1

typedef struct {
    const formula *formula;
    bool is_julia;
    point julia;
    double bound; /* An orbit that passes this never returns. */
    grid axes;
} fit_probe;

/* In steps of the grid's axes. */
typedef struct {
    point low, high;
} box;

static point point_in(const grid *axes, double u, double v) {
    return (point){u * axes->across.x + v * axes->down.x, u * axes->across.y + v * axes->down.y};
}

static uint32_t steps_survived(const fit_probe *p, point at) {
    const point c = p->is_julia ? p->julia : at;
    orbit o = {.z = {p->is_julia ? at.x : 0, p->is_julia ? at.y : 0}};
    const uint32_t most = ITERATIONS + p->formula->step_count;
    uint32_t n = 0;
    for (; n < most && o.z.x * o.z.x + o.z.y * o.z.y <= p->bound * p->bound; n++)
        apply_step(p->formula, n % p->formula->step_count, &o, &(map){.c = {c.x, c.y}});
    return n;
}

/* Of the points that last longest, with a cell to spare on each side. */
static box shrunk(const fit_probe *p, box outer) {
    const point cell = {(outer.high.x - outer.low.x) / (SIDE - 1),
                        (outer.high.y - outer.low.y) / (SIDE - 1)};
    box inner = outer;
    uint32_t longest = 0;
    for (uint32_t i = 0; i < SIDE * SIDE; i++) {
        const uint32_t col = i % SIDE, row = i / SIDE;
        const point at = {outer.low.x + cell.x * col, outer.low.y + cell.y * row};
        const uint32_t steps = steps_survived(p, point_in(&p->axes, at.x, at.y));
        if (steps > longest)
            inner = (box){at, at};
        longest = MAX(longest, steps);
        if (steps == longest)
            inner = (box){{MIN(inner.low.x, at.x), MIN(inner.low.y, at.y)},
                          {MAX(inner.high.x, at.x), MAX(inner.high.y, at.y)}};
    }
    return (box){{inner.low.x - cell.x, inner.low.y - cell.y},
                 {inner.high.x + cell.x, inner.high.y + cell.y}};
}

bool fit_whole_set(const formula *f, const view_spec *given, double fitted[3], failure *why) {
    fit_probe p = {f, .is_julia = given->julia_re != NULL};
    if (p.is_julia)
        p.julia = (point){decimal_value(given->julia_re), decimal_value(given->julia_im)};
    for (const formula_step *s = f->steps; s < f->steps + f->step_count; s++) {
        const double beats_c = pow(2 * hypot(p.julia.x, p.julia.y) / s->scale, 1.0 / s->degree);
        p.bound = fmax(p.bound, fmax(pow(2 / s->scale, 1.0 / (s->degree - 1)), beats_c));
    }
    view_spec unit = *given;
    unit.radius = "1";
    TRY(grid_axes(&unit, &p.axes, why));
    const double reach = fmin(p.bound, 1e30) / grid_pixel_width(&p.axes);
    box b = {{-reach, -reach}, {reach, reach}};
    for (int pass = 0; pass < PASSES; pass++)
        b = shrunk(&p, b);
    const point centre = point_in(&p.axes, (b.low.x + b.high.x) / 2, (b.low.y + b.high.y) / 2);
    const double pixel =
        fmax((b.high.x - b.low.x) / given->width, (b.high.y - b.low.y) / given->height);
    /* Round, and exactly 0 for a set that is symmetric. */
    const double unit_of_centre = pow(10, floor(log10(p.bound)) - 2);
    fitted[0] = round(centre.x / unit_of_centre) * unit_of_centre + 0.0;
    fitted[1] = round(centre.y / unit_of_centre) * unit_of_centre + 0.0;
    fitted[2] = MARGIN * scalbln(pixel, -p.axes.exponent);
    return true;
}
