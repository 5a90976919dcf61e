#include "color/normalisation.h"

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

static size_t index_of(const pixel_coord *places, size_t i, size_t width) {
    return places ? places[i].row * width + places[i].col : i;
}

static void measure_channel(const planes *from, channel_id c, const pixel_coord *places,
                            size_t count, size_t width, normalisation *t) {
    double values[MAX_LATTICE] = {0};
    size_t escaped = 0;
    for (size_t i = 0; from->channels[c] && i < count; i++) {
        const size_t at = index_of(places, i, width);
        if (from->samples[at].count && isfinite(from->channels[c][at]))
            values[escaped++] = from->channels[c][at];
    }
    sort_numbers(values, escaped);
    t->lows[c] = (float)values[escaped / 50];
    t->highs[c] = (float)values[MAX(escaped, 1) - 1 - escaped / 50];
}

/* Of the pixels at `places` in rows of `width`, or with none of the first `count`. */
static void measure(const planes *from, const pixel_coord *places, size_t count, size_t width,
                    normalisation *t) {
    double values[MAX_LATTICE] = {1};
    size_t escaped = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t at = index_of(places, i, width);
        if (from->samples[at].count && isfinite(smooth_value_at(from, at)))
            values[escaped++] = smooth_value_at(from, at);
    }
    sort_numbers(values, escaped);
    memset(t, 0, sizeof *t);
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        if (channel_specs[c].source == OF_ORBIT)
            measure_channel(from, c, places, count, width, t);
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
