/* A grid of samples gives a first view. Samples can miss a thin tip or a speck, so the set's true
 * extent is then bounded by iterating whole discs, which miss nothing. The first view is kept
 * unless that extent shows it to be wrong, because stored checkpoints depend on its every digit. */
#include "engine/probe/fit.h"

#include "base/text.h"

#include <stdlib.h>

/* An estimate need not round as the scalar reference does, so it uses the reference's formulas with
 * nothing fused. */
typedef double real;
#define PAIRS 0
#define FMA(a, b, c) ((a) * (b) + (c))
#include "engine/reference/float_step.h"

/* After so few iterations, what is left still holds the set's thinnest filaments. */
enum { SIDE = 121, ITERATIONS = 12, PASSES = 2 };
/* The search in one direction ends within NEAR_ENOUGH of a point that survives, or else when its
 * square is smaller than FINEST_SQUARE, or after MOST_SPLITS. Both sizes are shares of the distance
 * from 0. */
#define NEAR_ENOUGH 3e-4
#define FINEST_SQUARE 1e-9
enum { MOST_SPLITS = 4000 };
/* A view's size over that of the set: what we aim for, and the most that is good enough. */
#define MARGIN 1.1
#define MOST_MARGIN 2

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

static uint32_t most_steps(const fit_probe *p) {
    return ITERATIONS + p->formula->step_count;
}

static uint32_t steps_survived(const fit_probe *p, point at) {
    const point c = p->is_julia ? p->julia : at;
    orbit o = {.z = {p->is_julia ? at.x : 0, p->is_julia ? at.y : 0}};
    const uint32_t most = most_steps(p);
    uint32_t n = 0;
    for (; n < most && o.z.x * o.z.x + o.z.y * o.z.y <= p->bound * p->bound; n++)
        apply_step(p->formula, n % p->formula->step_count, &o, &(map){.c = {c.x, c.y}});
    return n;
}

/* The bounding box of the samples that survive longest, with a cell to spare on each side. */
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

typedef struct {
    point middle;
    double half;  /* of its side */
    double reach; /* how far it goes in the direction that is being searched */
} square_cell;

static double raised(double base, uint32_t degree) {
    double power = 1;
    for (; degree; degree--)
        power *= base;
    return power;
}

/* Follows a disc that holds the orbits of all the square's points. A fold moves no two points
 * apart, so a step widens the disc by no more than the plain power of its degree would. */
static bool surely_escapes(const fit_probe *p, const square_cell *cell) {
    const point at = cell->middle, c = p->is_julia ? p->julia : at;
    const double spread = M_SQRT2 * cell->half, c_spread = p->is_julia ? 0 : spread;
    const double largest_c = hypot(c.x, c.y) + c_spread;
    orbit o = {.z = {p->is_julia ? at.x : 0, p->is_julia ? at.y : 0}};
    double radius = p->is_julia ? spread : 0;
    double least = 0; /* No orbit is nearer to 0. High powers keep this tighter than the disc. */
    for (uint32_t n = 0; n < most_steps(p); n++) {
        const double modulus = hypot(o.z.x, o.z.y);
        least = fmax(least, modulus - radius);
        if (least > p->bound)
            return true;
        if (least == 0 && radius > p->bound)
            return false;
        const uint32_t phase = n % p->formula->step_count;
        const formula_step *s = &p->formula->steps[phase];
        radius = s->scale * (raised(modulus + radius, s->degree) - raised(modulus, s->degree)) +
                 c_spread;
        least = fmax(s->scale * raised(least, s->degree) - largest_c, 0);
        apply_step(p->formula, phase, &o, &(map){.c = {c.x, c.y}});
    }
    return false;
}

/* In order of their reach, with the furthest last. */
typedef struct {
    size_t count;
    square_cell cells[3 * MOST_SPLITS + 1];
} cell_queue;

static void enqueue(cell_queue *queue, square_cell cell) {
    size_t at = queue->count++;
    for (; at && queue->cells[at - 1].reach > cell.reach; at--)
        queue->cells[at] = queue->cells[at - 1];
    queue->cells[at] = cell;
}

/* An upper bound on the dot product of any point of the set with `direction`. The search keeps
 * splitting the square that reaches furthest, and drops the parts that escape. Returns -INFINITY if
 * the set is empty. */
static double furthest(const fit_probe *p, point direction, cell_queue *queue) {
    const double to_corner = fabs(direction.x) + fabs(direction.y);
    double reached = -INFINITY; /* by a point that lasts */
    queue->count = 0;
    enqueue(queue, (square_cell){.half = p->bound, .reach = p->bound * to_corner});
    for (uint32_t splits = 0; queue->count; splits++) {
        const square_cell whole = queue->cells[--queue->count];
        const double to_edge = whole.half * to_corner, distance = fabs(whole.reach);
        if (steps_survived(p, whole.middle) == most_steps(p))
            reached = fmax(reached, whole.reach - to_edge);
        if (whole.reach - reached < NEAR_ENOUGH * distance || to_edge < FINEST_SQUARE * distance ||
            splits == MOST_SPLITS)
            return whole.reach;
        const double half = whole.half / 2;
        for (uint32_t corner = 0; corner < 4; corner++) {
            const point at = {whole.middle.x + (corner & 1 ? half : -half),
                              whole.middle.y + (corner & 2 ? half : -half)};
            const square_cell part = {at, half,
                                      at.x * direction.x + at.y * direction.y + half * to_corner};
            if (!surely_escapes(p, &part))
                enqueue(queue, part);
        }
    }
    return -INFINITY;
}

/* The vectors whose dot products with a point give its steps across and down. */
static void measuring_directions(const grid *axes, point *across, point *down) {
    const double area = axes->across.x * axes->down.y - axes->across.y * axes->down.x;
    *across = (point){axes->down.y / area, -axes->down.x / area};
    *down = (point){-axes->across.y / area, axes->across.x / area};
}

static bool find_extent(const fit_probe *p, box *extent, failure *why) {
    cell_queue *queue = allocate(1, sizeof *queue, why);
    TRY(queue);
    point across, down;
    measuring_directions(&p->axes, &across, &down);
    extent->low.x = -furthest(p, (point){-across.x, -across.y}, queue);
    extent->low.y = -furthest(p, (point){-down.x, -down.y}, queue);
    extent->high.x = furthest(p, across, queue);
    extent->high.y = furthest(p, down, queue);
    free(queue);
    return true;
}

typedef struct {
    point centre;
    double pixel; /* in steps of the grid's axes */
} framing;

/* Rounds a coordinate, so that it is exactly 0 for a symmetric set, and has only the digits that
 * the options keep. */
static double rounded(double value, double scale) {
    const double unit = pow(10, floor(log10(scale)) - 2);
    char text[NUMBER_TEXT_SIZE];
    format_text(text, sizeof text, "%.4g", round(value / unit) * unit + 0.0);
    return decimal_value(text);
}

static point centre_of(const grid *axes, box b, double scale) {
    const point centre = point_in(axes, (b.low.x + b.high.x) / 2, (b.low.y + b.high.y) / 2);
    return (point){rounded(centre.x, scale), rounded(centre.y, scale)};
}

static double pixel_to_span(const grid *axes, box b) {
    return fmax((b.high.x - b.low.x) / axes->width, (b.high.y - b.low.y) / axes->height);
}

/* The smallest pixel with which a view about `centre` holds the box. */
static double pixel_to_hold(const grid *axes, box b, point centre) {
    point across, down;
    measuring_directions(axes, &across, &down);
    const double u = centre.x * across.x + centre.y * across.y;
    const double v = centre.x * down.x + centre.y * down.y;
    return 2 * fmax(fmax(b.high.x - u, u - b.low.x) / axes->width,
                    fmax(b.high.y - v, v - b.low.y) / axes->height);
}

static framing sampled_framing(const fit_probe *p) {
    const double reach = fmin(p->bound, 1e30) / grid_pixel_width(&p->axes);
    box b = {{-reach, -reach}, {reach, reach}};
    for (int pass = 0; pass < PASSES; pass++)
        b = shrunk(p, b);
    return (framing){centre_of(&p->axes, b, p->bound), MARGIN * pixel_to_span(&p->axes, b)};
}

static framing framing_of(const grid *axes, box b) {
    const double shorter_side =
        pixel_to_span(axes, b) * grid_pixel_width(axes) * MIN(axes->width, axes->height);
    const point centre = centre_of(axes, b, shorter_side);
    return (framing){centre, MARGIN * pixel_to_hold(axes, b, centre)};
}

static bool is_well_framed(const grid *axes, box b, framing view) {
    return view.pixel >= pixel_to_hold(axes, b, view.centre) &&
           view.pixel <= MOST_MARGIN * pixel_to_span(axes, b);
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
    box extent;
    TRY(find_extent(&p, &extent, why));
    /* A folded formula's Julia set may be empty. The samples then show what lasts longest. */
    const bool is_empty = !(extent.low.x < extent.high.x && extent.low.y < extent.high.y);
    framing view = sampled_framing(&p);
    if (!is_empty && !is_well_framed(&p.axes, extent, view))
        view = framing_of(&p.axes, extent);
    fitted[0] = view.centre.x;
    fitted[1] = view.centre.y;
    fitted[2] = scalbln(view.pixel, -p.axes.exponent);
    return true;
}
