#include "dive.h"

#include "engine/probe/precision.h"

enum { WIDTH = 48, HEIGHT = 32, SAMPLES = 40 };

scene *dive_scene(const dive *d, const char *more) {
    MPFR_DECL_INIT(radius, 8);
    const size_t digits = (size_t)MAX(d->halvings, 0) / 3 + 24;
    buffer words = {0};
    mpfr_set_ui_2exp(radius, 1, -d->halvings, MPFR_RNDN);
    buffer_printf(&words, "size=%dx%d max-iter=%u %s %s re=", WIDTH, HEIGHT, d->max_iter, d->fixed,
                  more);
    write_decimal(&words, d->re, digits);
    buffer_printf(&words, " im=");
    write_decimal(&words, d->im, digits);
    buffer_printf(&words, " radius=");
    write_decimal(&words, radius, 6);
    scene *s = scene_from_words(words.data, 256, &why);
    REQUIRE(s);
    buffer_free(&words);
    return s;
}

/* Of a few chosen at random it takes the quickest, or counts would soon run into millions. Beside a
 * fold, estimates are too large, so failing that it takes the nearest. Gives `pixels` if none
 * escapes. */
static uint32_t pick_boundary_pixel(const planes *f, uint32_t pixels, uint64_t *seed) {
    const float *distances = f->channels[CHANNEL_distance];
    uint32_t best = 0, found = 0, nearest = pixels;
    for (int tries = 0; found < 2 && tries < 100000; tries++) {
        const uint32_t i = random_below(seed, pixels);
        if (!f->samples[i].count)
            continue;
        if (nearest == pixels || distances[i] < distances[nearest])
            nearest = i;
        if (distances[i] < 0.5 && (!found++ || f->samples[i].count < f->samples[best].count))
            best = i;
    }
    return found ? best : nearest;
}

bool descend(dive *d, uint64_t *seed) {
    scene *s = dive_scene(d, "coloring=distance size=24x16");
    const grid *g = &s->request.grid;
    const bool is_plain = s->formula.general && !needs_perturbation(&s->request);
    planes f = compute_scene(s, find_arithmetic(is_plain ? "f106" : "deep"), NULL);
    const uint32_t best = pick_boundary_pixel(&f, g->width * g->height, seed),
                   row = best / g->width;
    if (row < g->height) {
        const point offset = grid_offset(g, best % g->width, row);
        add_scaled(d->re, d->re, offset.x, g->exponent);
        add_scaled(d->im, d->im, offset.y, g->exponent);
        d->halvings += 3;
        d->max_iter = f.samples[best].count * 5 / 4 + 400;
    }
    const bool has_moved = row < g->height;
    planes_free(&f);
    scene_destroy(s);
    return has_moved;
}

size_t stable_pixels, wrong_pixels;

void compare_with_mpfr(const scene *s, uint64_t *seed) {
    const arithmetic *used[] = {choose_arithmetic(&s->request, FP64_FAST, NULL, &silent, &why),
                                choose_arithmetic(&s->request, FP64_NONE, NULL, &silent, &why),
                                find_arithmetic("deep"), find_arithmetic("deep48")};
    planes fields[COUNT_OF(used)];
    size_t wrong[COUNT_OF(used)] = {0};
    for (size_t a = 0; a < COUNT_OF(used); a++)
        fields[a] = compute_scene(s, used[a], NULL);
    for (int n = 0; n < SAMPLES; n++) {
        const uint32_t col = random_below(seed, s->request.grid.width),
                       row = random_below(seed, s->request.grid.height);
        const uint64_t count = precise_count(&s->request, col, row);
        bool agrees = true;
        for (size_t a = 0; a < COUNT_OF(used); a++)
            agrees &= fields[a].samples[row * s->request.grid.width + col].count == count;
        if (!agrees && !precise_is_stable(&s->request, col, row, count))
            continue;
        stable_pixels++;
        wrong_pixels += !agrees;
        for (size_t a = 0; a < COUNT_OF(used); a++)
            wrong[a] += fields[a].samples[row * s->request.grid.width + col].count != count;
    }
    for (size_t a = 0; a < COUNT_OF(used); a++) {
        if (wrong[a] > 1)
            FAIL_TEST("%s: %zu wrong for %s at radius %s, re %s, im %s", used[a]->name, wrong[a],
                      s->request.formula.text, option_text(&s->options, OPT_RADIUS),
                      option_text(&s->options, OPT_RE), option_text(&s->options, OPT_IM));
        planes_free(&fields[a]);
    }
}

/* Near where f32 ends, where f64 does, and where floats and doubles run out of range. */
static bool is_near_a_handover(long halvings) {
    static const long handovers[] = {13, 40, 126, 1023};
    for (size_t i = 0; i < COUNT_OF(handovers); i++)
        if (labs(halvings - handovers[i]) <= 7)
            return true;
    return false;
}

void check_dive(const char *fixed, point start, long depth, uint64_t seed) {
    dive d = {.max_iter = 400, .fixed = fixed};
    mpfr_inits2(1200, d.re, d.im, (mpfr_ptr)NULL);
    mpfr_set_d(d.re, start.x, MPFR_RNDN);
    mpfr_set_d(d.im, start.y, MPFR_RNDN);
    while (d.halvings < (getenv("ESCAPADE_TEST_BRIEF") ? MIN(48, depth) : depth)) {
        REQUIRE(descend(&d, &seed));
        scene *s = dive_scene(&d, "");
        if (is_near_a_handover(d.halvings))
            compare_with_mpfr(s, &seed);
        scene_destroy(s);
    }
    mpfr_clears(d.re, d.im, (mpfr_ptr)NULL);
}

uint64_t dive_seed(size_t index) {
    const char *more = getenv("ESCAPADE_TEST_SEED");
    return index + 100 * (more ? strtoull(more, NULL, 10) : 0);
}
