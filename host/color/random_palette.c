#include "color/random_palette.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

#define RANDOM_PALETTE "random"

bool is_random_palette(const char *name) {
    return same_word(name, RANDOM_PALETTE) || starts_with(name, RANDOM_PALETTE ":");
}

/* From `least` to `most`, by SplitMix64. */
static double next_between(uint64_t *state, double least, double most) {
    *state += UINT64_C(0x9e3779b97f4a7c15);
    uint64_t bits = (*state ^ *state >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return least + (most - least) * (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

/* From sea green through blue and red to yellow. It stops sooner for a dark colour, as dark yellows
 * look muddy. */
static double hue_at(double share, double lightness) {
    return fmod(145 + fmin(fmax(share, 0), 1) * (230 + 45 * lightness), 360);
}

/* Lightness shows a fractal's shapes, so it rises and falls once. Each way has a hue of its own,
 * which drifts a little. */
bool make_random_palette(const char *name, palette *p, failure *why) {
    static const double lightnesses[] = {0, 0.3, 0.62, 0.85, 1, 0.82, 0.58, 0.28};
    const char *text = name + strlen(RANDOM_PALETTE);
    double seed = 1;
    if (*text &&
        !(parse_number(text + 1, &seed) && seed >= 0 && seed <= UINT32_MAX && seed == floor(seed)))
        return REFUSE(
            why, "a random palette takes a whole number from 0 to %u, as in random:7, not '%.60s'",
            UINT32_MAX, text + 1);
    uint64_t state = (uint64_t)seed;
    const double rising = next_between(&state, 0, 1);
    const double falling = fmod(rising + next_between(&state, 0.3, 0.7), 1);
    const double drift = next_between(&state, -0.25, 0.25);
    *p = (palette){.is_cyclic = true};
    const size_t stops = COUNT_OF(lightnesses);
    for (size_t i = 0; i < stops; i++) {
        const double lightness = lightnesses[i], count = (double)stops;
        const double hue = (2 * i < COUNT_OF(lightnesses) ? rising : falling) + drift * lightness;
        const double saturation = next_between(&state, 0.8, 0.98) * (1 - 0.88 * pow(lightness, 4));
        const hsv color = {hue_at(hue, lightness), saturation, fmin(0.1 + lightness, 0.98)};
        palette_add(p, ((double)i + (i ? next_between(&state, -0.3, 0.3) : 0)) / count,
                    mix_hsv(color, color, 0));
    }
    return buffer_is_whole(&p->stops, why);
}
