#include "image/normalisation.h"

#include "base/numbers.h"

#include <math.h>

size_t probe_lattice(uint32_t width, uint32_t height, pixel_coord lattice[MAX_LATTICE]) {
    const double square_columns = sqrt((double)MAX_LATTICE * width / height);
    const uint32_t columns = (uint32_t)fmin(fmax(square_columns, 1), MIN(width, MAX_LATTICE));
    const uint32_t rows = MIN(MAX_LATTICE / columns, height);
    size_t count = 0;
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t col = 0; col < columns; col++)
            lattice[count++] = (pixel_coord){(uint32_t)((col + 0.5) * width / columns),
                                             (uint32_t)((row + 0.5) * height / rows)};
    return count;
}

/* Of the pixels at `places` in rows of `width`, or with none of the first `count`. */
static void measure(const planes *from, const pixel_coord *places, size_t count, size_t width,
                    normalisation *t) {
    double values[MAX_LATTICE] = {1};
    size_t escaped = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t at = places ? places[i].row * width + places[i].col : i;
        if (from->samples[at].count && isfinite(from->samples[at].offset))
            values[escaped++] = smooth_value_at(from, at);
    }
    sort_numbers(values, escaped);
    t->knots = 0;
    const size_t last = MAX(escaped, 1) - 1;
    for (size_t i = 0; i < QUANTILES; i++) {
        const size_t below = i * last / (QUANTILES - 1), above = MIN(below + 1, last);
        const double share = (double)(i * last % (QUANTILES - 1)) / (QUANTILES - 1);
        t->quantiles[i] = values[below] + (values[above] - values[below]) * share;
    }
}

void measure_normalisation(const planes *from, size_t count, normalisation *t) {
    measure(from, NULL, count, 0, t);
}

void measure_image(const planes *from, uint32_t width, uint32_t height, normalisation *t) {
    pixel_coord lattice[MAX_LATTICE];
    measure(from, lattice, probe_lattice(width, height, lattice), width, t);
}

static void add_knot(normalisation *t, double value, double rise) {
    if (t->knots == MAX_KNOTS || (t->knots && value < t->knot_values[t->knots - 1] + 0.5))
        return;
    t->knot_places[t->knots] = t->knots ? t->knot_places[t->knots - 1] + rise : 0;
    t->knot_values[t->knots++] = value;
}

/* A view shows the medians of the next several octaves, so those share one trip through the
 * palette. */
void add_knots(normalisation *zoom, const normalisation *here, double octaves, bool is_last) {
    const double octaves_a_trip = 12, *q = here->quantiles;
    if (!zoom->knots)
        add_knot(zoom, q[0], 0);
    add_knot(zoom, q[QUANTILES / 2], fmax(octaves, 2) / octaves_a_trip);
    for (size_t tail = QUANTILES / 4; is_last && tail > 2; tail /= 2)
        add_knot(zoom, q[QUANTILES - tail], 0.1);
}
