#include "awkward_views.h"

#include "base/text.h"
#include "engine/perturbation/minibrot.h"

#include <complex.h>

enum { LONGEST_ORBIT = 60000 };

typedef struct {
    uint64_t seed;
    void (*visit)(const scene *s, uint64_t *seed);
    buffer fixed; /* options */
    double scale;
    /* Of a formula that is k z^degree + c; otherwise the degree is 0. */
    uint32_t degree;
    double complex k;
    dive place;
} family;

static bool one_in(family *f, uint32_t n) {
    return !random_below(&f->seed, n);
}

static double random_size(family *f, double least, double most) {
    return exp(random_between(&f->seed, log(least), log(most)));
}

static double complex random_direction(family *f) {
    return cexp(I * random_between(&f->seed, 0, 2 * M_PI));
}

static void add_step(family *f, bool is_plain, uint32_t degree, double complex k) {
    static const char *const bases[] = {"z", "z", "abs(z)", "conj(z)", "absre(z)", "absim(z)"};
    const char *base = bases[is_plain ? 0 : random_below(&f->seed, COUNT_OF(bases))];
    if (k != 1)
        buffer_printf(&f->fixed, "(%.12f%+.12fi)*", creal(k), cimag(k));
    if (!is_plain && one_in(f, 5))
        buffer_printf(&f->fixed, "absre(%s^%u)+c", base, degree);
    else
        buffer_printf(&f->fixed, "%s^%u+c", base, degree);
}

static uint32_t random_degree(family *f) {
    static const uint32_t highest[] = {2, 2, 2, 2, 5, 5, 16, MAX_DEGREE};
    return 2 + random_below(&f->seed, highest[random_below(&f->seed, COUNT_OF(highest))] - 1);
}

static double complex random_constant(family *f) {
    if (!one_in(f, 3))
        return 1;
    const double complex k = random_size(f, 2e-6, 5e5) * (one_in(f, 2) ? 1 : random_direction(f));
    return (round(creal(k) * 1e12) + I * round(cimag(k) * 1e12)) / 1e12;
}

static void choose_formula(family *f, bool is_plain) {
    const uint32_t degree = random_degree(f);
    const uint32_t steps = is_plain || one_in(f, 2) ? 1 : 2 + random_below(&f->seed, 2);
    f->k = random_constant(f);
    f->degree = is_plain ? degree : 0;
    f->scale = pow(cabs(f->k), -1.0 / (degree - 1));
    buffer_printf(&f->fixed, "formula=");
    add_step(f, is_plain, degree, f->k);
    for (uint32_t i = 1; i < steps; i++) {
        buffer_printf(&f->fixed, ";");
        add_step(f, one_in(f, 2), random_degree(f), one_in(f, 4) ? random_constant(f) : 1);
    }
    formula whole;
    REQUIRE(parse_folded_power(strchr(f->fixed.data, '=') + 1, &whole));
    const double widths = !one_in(f, 5) ? 256 : one_in(f, 2) ? 2 : 1e5;
    buffer_printf(&f->fixed, " bailout=%.3g", widths * formula_scale(&whole, 0));
    if (one_in(f, 4))
        buffer_printf(&f->fixed, " rotate=%u", random_below(&f->seed, 360));
}

static void move_to(family *f, double complex centre, double radius, uint32_t max_iter) {
    mpfr_set_d(f->place.re, creal(centre), MPFR_RNDN);
    mpfr_set_d(f->place.im, cimag(centre), MPFR_RNDN);
    f->place.halvings = -lround(log2(radius));
    f->place.max_iter = max_iter;
    f->place.fixed = f->fixed.data;
}

/* Only some pixels are ever computed, so a large picture costs no more. */
static void show(family *f) {
    static const char *const sizes[] = {"size=48x32", "size=33x17", "size=640x360",
                                        "size=1920x1080", "size=4001x3"};
    scene *s = dive_scene(&f->place, sizes[random_below(&f->seed, COUNT_OF(sizes))]);
    f->visit(s, &f->seed);
    scene_destroy(s);
}

/* Shows about so many views on the way. */
static void go_down(family *f, long halvings, uint32_t views) {
    const long end = f->place.halvings + halvings;
    while (f->place.halvings < end && f->place.max_iter <= LONGEST_ORBIT &&
           descend(&f->place, &f->seed))
        if (random_below(&f->seed, (uint32_t)halvings) < 3 * views)
            show(f);
}

static long random_depth(family *f) {
    static const long depths[] = {18, 45, 60, 140};
    return depths[random_below(&f->seed, COUNT_OF(depths))];
}

/* Takes the place's centre as a Julia constant. */
static double complex turn_to_julia(family *f) {
    buffer_printf(&f->fixed, " julia=");
    write_decimal(&f->fixed, f->place.re, 40);
    buffer_printf(&f->fixed, ",");
    write_decimal(&f->fixed, f->place.im, 40);
    return mpfr_get_d(f->place.re, MPFR_RNDN) + I * mpfr_get_d(f->place.im, MPFR_RNDN);
}

/* The critical point, or a point whose orbit hits it. */
static double complex preimage_of_zero(family *f, double complex c) {
    double complex z = 0;
    for (uint32_t n = f->degree ? random_below(&f->seed, 6) : 0; n; n--)
        z = cpow((z - c) / f->k, 1.0 / f->degree) *
            cexp(2 * M_PI * I * random_below(&f->seed, f->degree) / f->degree);
    return z;
}

static void show_julia_set(family *f, uint32_t max_iter) {
    const double complex c = turn_to_julia(f);
    move_to(f, 0, f->scale, max_iter);
    show(f);
    for (int i = 0; i < 3; i++) {
        move_to(f, preimage_of_zero(f, c), f->scale * random_size(f, 1e-16, 0.1), max_iter);
        show(f);
    }
    if (one_in(f, 2))
        move_to(f, 0, f->scale, max_iter);
    go_down(f, random_depth(f) / 2, 2);
}

/* Where a fixed point's multiplier is a root of unity, or nearly: a cusp or a neck. */
static void show_parabolic_views(family *f) {
    const uint32_t turns = 1 + random_below(&f->seed, 5);
    const double complex multiplier = cexp(2 * M_PI * I / turns);
    const double complex z = cpow(multiplier / (f->k * f->degree), 1.0 / (f->degree - 1));
    const double complex root = z - f->k * cpow(z, f->degree);
    const double gap = turns == 1 ? random_size(f, 1e-8, 1e-3) : random_size(f, 5e-5, 1e-2);
    /* Orbits escape slowly straight out from a cusp, and sideways from a neck. */
    const double complex outwards = z * (turns == 1 ? 1 : I * (1 - multiplier));
    const double complex c = root + gap * (one_in(f, 3) ? cabs(z) * random_direction(f) : outwards);
    const uint32_t max_iter = (uint32_t)fmin(8 / (turns == 1 ? sqrt(gap) : gap), LONGEST_ORBIT);
    move_to(f, c, f->scale * gap * random_size(f, 1e-9, 1), max_iter);
    show(f);
    show_julia_set(f, max_iter);
}

void visit_awkward_views(uint64_t seed, void (*visit)(const scene *s, uint64_t *seed)) {
    family f = {.seed = seed * 0x9E3779B97F4A7C15U, .visit = visit};
    const uint32_t kind = random_below(&f.seed, 6);
    mpfr_inits2(400, f.place.re, f.place.im, (mpfr_ptr)NULL);
    choose_formula(&f, kind == 0 || one_in(&f, 3));
    move_to(&f, 0, f.scale, 400);
    if (kind == 0) {
        show_parabolic_views(&f);
    } else if (kind <= 2) {
        go_down(&f, random_depth(&f) / 2, 1);
        show_julia_set(&f, 2 * f.place.max_iter);
    } else {
        go_down(&f, random_depth(&f), 5);
    }
    mpfr_clears(f.place.re, f.place.im, (mpfr_ptr)NULL);
    buffer_free(&f.fixed);
}

/* Each has a constant k, and some have a power p. */
static const char *const general_formulas[] = {
    "z^3-k*z+c start=sqrt(k/3)",
    "z^p+k*c",
    "z^2+k*prev/2+c",
    "z-k*(z^3-1)/(3*z^2)+c start=1 converge=1e-5",
    "z-(z^p-k)/(p*z^(p-1)) start=c converge=1e-3",
    "((z^2+c-k)/(2*z+c-2))^2 converge=1e-4",
    "z^2+k/(50*z^2)+c start=(k/50)^0.25",
    "k*c*sin(z) start=pi/2",
    "k*exp(z)+c bailout=50",
    "c*tanh(z)+k*z^2 start=c",
    "z^2*log(z+k)+c",
    "re(z)^2-k*im(z)*mod(z)+c;abs(z)^2+c",
    "{z=c=pixel:if(z<0),z=z*z+c,else,z=p1*z*z*z+c,endif,|z|<=100}",
    "{z=pixel:if(real(z)>imag(z)),z=z*z+pixel,else,z=p1*z*z-pixel,endif,|z|<=4}",
    "{z=pixel:z=z*z+pixel-p1*floor(4*z)/16,|z|<=4}",
    "{z=0,c=pixel:z=p1*(z^p2+z^-1/20)+c,|z|<1000}",
};

static void add_random_term(family *f) {
    static const char *const functions[] = {"",     "",     "",      "sin", "cos",
                                            "exp",  "tanh", "sinh",  "log", "sqrt",
                                            "conj", "abs",  "absim", "tan", "mod"};
    static const char *const arguments[] = {"z",   "z",   "z",      "z",     "z+c",
                                            "z*c", "z-1", "prev+1", "z+prev"};
    static const char *const powers[] = {"", "^2", "^2", "^3", "^-1", "^-2", "^1.5", "^2.3", "^5"};
    const double complex k = random_size(f, 0.1, 1.5) * (one_in(f, 2) ? 1 : random_direction(f));
    buffer_printf(&f->fixed, "(%.3f%+.3fi)*", creal(k), cimag(k));
    buffer_printf(&f->fixed, "%s(", functions[random_below(&f->seed, COUNT_OF(functions))]);
    buffer_printf(&f->fixed, "%s)", arguments[random_below(&f->seed, COUNT_OF(arguments))]);
    buffer_printf(&f->fixed, "%s", powers[random_below(&f->seed, COUNT_OF(powers))]);
}

static void compose_formula(family *f) {
    buffer_printf(&f->fixed, "formula=");
    add_random_term(f);
    buffer_printf(&f->fixed, "%c", "++-*/"[random_below(&f->seed, 5)]);
    add_random_term(f);
    buffer_printf(&f->fixed, "+c start=c bailout=%d%s", one_in(f, 2) ? 16 : 300,
                  one_in(f, 4) ? " converge=1e-4" : "");
}

/* Returns whether it is in Fractint's language. */
static bool choose_general_formula(family *f) {
    const char *text = general_formulas[random_below(&f->seed, COUNT_OF(general_formulas))];
    const bool is_fractint = *text == '{';
    const double complex k = one_in(f, 2) ? 1 : 1 + random_size(f, 1e-3, 1) * random_direction(f);
    buffer_printf(&f->fixed, "formula=%s param=%s=%.6f%+.6fi", text, is_fractint ? "p1" : "k",
                  creal(k), cimag(k));
    if (strstr(text, "^p"))
        buffer_printf(&f->fixed, ",%s=%.2f", is_fractint ? "p2" : "p",
                      random_between(&f->seed, 1.6, 6));
    return is_fractint;
}

/* Returns whether it is a Julia set. */
static bool start_general_dive(family *f, bool is_composed) {
    mpfr_inits2(1300, f->place.re, f->place.im, (mpfr_ptr)NULL);
    if (is_composed)
        compose_formula(f);
    const bool is_fractint = !is_composed && choose_general_formula(f);
    if (one_in(f, 4))
        buffer_printf(&f->fixed, " rotate=%u", random_below(&f->seed, 360));
    move_to(f, 0, 2, 200);
    if (one_in(f, 3))
        show(f);
    if (is_fractint || !one_in(f, 4))
        return false;
    go_down(f, 6, 0);
    turn_to_julia(f);
    move_to(f, 0, 2, f->place.max_iter);
    return true;
}

void visit_general_views(uint64_t seed, void (*visit)(const scene *s, uint64_t *seed)) {
    static const long depths[] = {12, 27, 45, 66};
    family f = {.seed = seed * 0x9E3779B97F4A7C15U, .visit = visit};
    start_general_dive(&f, false);
    go_down(&f, depths[random_below(&f.seed, COUNT_OF(depths))], 5);
    mpfr_clears(f.place.re, f.place.im, (mpfr_ptr)NULL);
    buffer_free(&f.fixed);
}

/* Orbits there pass very near a critical point. Halfway to it, they each do so differently. */
static void show_minibrot(family *f) {
    scene *s = dive_scene(&f->place, "");
    minibrot found;
    const bool has_one = find_minibrot(&s->request, &silent, &found, &why);
    scene_destroy(s);
    if (!has_one)
        return;
    const long depth = -mpfr_get_exp(found.radius), before = f->place.halvings;
    mpfr_set(f->place.re, found.re, MPFR_RNDN);
    mpfr_set(f->place.im, found.im, MPFR_RNDN);
    mpfr_clears(found.re, found.im, found.radius, (mpfr_ptr)NULL);
    f->place.max_iter = MIN(12 * found.period + 400, LONGEST_ORBIT);
    f->place.halvings = one_in(f, 2) ? depth : (before + depth) / 2;
    if (depth > 1000)
        return;
    show(f);
    go_down(f, 12, 1);
}

bool visit_deep_general_views(uint64_t seed, void (*visit)(const scene *s, uint64_t *seed)) {
    /* Each is about where floats, doubles and pairs of doubles give way. */
    static const long depths[] = {12, 39, 78, 96};
    family f = {.seed = seed * 0x9E3779B97F4A7C15U, .visit = visit};
    f.seed ^= f.seed >> 29; /* or neighbouring seeds would give much the same formulas */
    const bool is_julia = start_general_dive(&f, one_in(&f, 2));
    for (size_t i = 0; i < COUNT_OF(depths); i++) {
        go_down(&f, depths[i] - f.place.halvings + random_below(&f.seed, 6), 0);
        if (f.place.halvings >= depths[i])
            show(&f);
    }
    const bool is_deep = f.place.halvings >= depths[COUNT_OF(depths) - 1];
    if (is_deep && !is_julia && one_in(&f, 2))
        show_minibrot(&f);
    else if (is_deep && one_in(&f, 4))
        go_down(&f, 90, 2);
    mpfr_clears(f.place.re, f.place.im, (mpfr_ptr)NULL);
    buffer_free(&f.fixed);
    return is_deep;
}

void visit_general_edges(uint64_t seed, void (*visit)(const scene *s, uint64_t *seed)) {
    family f = {.seed = seed * 0x9E3779B97F4A7C15U, .visit = visit};
    f.seed ^= f.seed >> 29;
    start_general_dive(&f, one_in(&f, 3));
    move_to(&f, random_size(&f, 0.3, 1.5) * random_direction(&f), 1, 40);
    /* The counts differ at the two ends of a line through the centre, which is halved each time. */
    const double complex along = (1 + I * random_below(&f.seed, 8) / 4) / 2;
    const long depth = one_in(&f, 8) ? 1100 : 130;
    bool has_edge = true;
    for (; has_edge && f.place.halvings < depth; f.place.halvings++) {
        scene *s = dive_scene(&f.place, "size=2x2");
        const grid *g = &s->request.grid;
        uint64_t counts[3];
        for (int i = 0; i < 3; i++)
            counts[i] = precise_count(&s->request, 0.5 + (i - 1) * creal(along),
                                      0.5 + (i - 1) * cimag(along));
        const double half = counts[0] != counts[1] ? -0.5 : 0.5;
        const point offset = grid_offset(g, 0.5 + half * creal(along), 0.5 + half * cimag(along));
        add_scaled(f.place.re, f.place.re, offset.x, g->exponent);
        add_scaled(f.place.im, f.place.im, offset.y, g->exponent);
        has_edge = counts[0] != counts[1] || counts[1] != counts[2];
        scene_destroy(s);
    }
    f.place.halvings -= 4;
    if (has_edge)
        show(&f);
    mpfr_clears(f.place.re, f.place.im, (mpfr_ptr)NULL);
    buffer_free(&f.fixed);
}
