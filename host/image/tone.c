#include "image/tone.h"

#include "base/numbers.h"

#include <math.h>

size_t tone_lattice(uint32_t width, uint32_t height, place lattice[MAX_LATTICE]) {
    const double square_columns = sqrt((double)MAX_LATTICE * width / height);
    const uint32_t columns = (uint32_t)fmin(fmax(square_columns, 1), MIN(width, MAX_LATTICE));
    const uint32_t rows = MIN(MAX_LATTICE / columns, height);
    size_t count = 0;
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t col = 0; col < columns; col++)
            lattice[count++] = (place){(uint32_t)((col + 0.5) * width / columns),
                                       (uint32_t)((row + 0.5) * height / rows)};
    return count;
}

void measure_tone(const sample *samples, size_t count, tone *t) {
    double values[MAX_LATTICE] = {1};
    size_t escaped = 0;
    for (size_t i = 0; i < count; i++)
        if (samples[i].count && isfinite(samples[i].offset))
            values[escaped++] = smooth_value(samples[i]);
    sort_numbers(values, escaped);
    t->rungs = 0;
    const size_t last = MAX(escaped, 1) - 1;
    for (size_t i = 0; i < QUANTILES; i++) {
        const size_t below = i * last / (QUANTILES - 1), above = MIN(below + 1, last);
        const double share = (double)(i * last % (QUANTILES - 1)) / (QUANTILES - 1);
        t->quantiles[i] = values[below] + (values[above] - values[below]) * share;
    }
}

void measure_tone_of_image(const sample *samples, uint32_t width, uint32_t height, tone *t) {
    place lattice[MAX_LATTICE];
    sample chosen[MAX_LATTICE];
    const size_t count = tone_lattice(width, height, lattice);
    for (size_t i = 0; i < count; i++)
        chosen[i] = samples[(size_t)lattice[i].row * width + lattice[i].col];
    measure_tone(chosen, count, t);
}

static void add_rung(tone *t, double value, double rise) {
    if (t->rungs == MAX_RUNGS || (t->rungs && value < t->rung_values[t->rungs - 1] + 0.5))
        return;
    t->rung_places[t->rungs] = t->rungs ? t->rung_places[t->rungs - 1] + rise : 0;
    t->rung_values[t->rungs++] = value;
}

/* A view shows the medians of the next several octaves, so those share one trip through the
 * palette. */
void add_rungs(tone *ladder, const tone *here, double octaves, bool is_last) {
    const double octaves_a_trip = 12, *q = here->quantiles;
    if (!ladder->rungs)
        add_rung(ladder, q[0], 0);
    add_rung(ladder, q[QUANTILES / 2], fmax(octaves, 2) / octaves_a_trip);
    for (size_t tail = QUANTILES / 4; is_last && tail > 2; tail /= 2)
        add_rung(ladder, q[QUANTILES - tail], 0.1);
}
