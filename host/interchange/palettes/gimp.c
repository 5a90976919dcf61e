/* GIMP's .ggr gradients and .gpl palettes. */
#include "interchange/reading.h"

#include <math.h>

static bool take_heading(reading *r, span *rest, const char *second_word) {
    span line;
    take_line(rest, &line);
    const char *at = line.start;
    return (span_is(take_word(&line), "GIMP") && span_is(take_word(&line), second_word)) ||
           MALFORMED(r, at, "expected 'GIMP %s'", second_word);
}

bool read_gpl(reading *r) {
    span rest = span_of(r->text);
    *r->colors = (palette){.is_cyclic = true, .is_srgb = true};
    if (!take_heading(r, &rest, "Palette"))
        return false;
    for (span line; take_line(&rest, &line);) {
        double parts[3];
        if (*line.start == '#' || span_starts(line, "Name") || span_starts(line, "Columns") ||
            span_starts(line, "Channels"))
            continue;
        TRY(take_numbers(r, &line, " ", 3, 0, 255, parts));
        palette_add(r->colors, 0, (rgb){parts[0] / 255, parts[1] / 255, parts[2] / 255});
    }
    r->colors->steps = (uint32_t)palette_size(r->colors);
    palette_spread(r->colors);
    return true;
}

typedef enum { LINEAR, CURVED, SINE, SPHERE_RISING, SPHERE_FALLING, STEP } blend;
enum {
    LEFT,
    MIDDLE,
    RIGHT,
    LEFT_COLOR,
    RIGHT_COLOR = LEFT_COLOR + 4,
    BLEND = RIGHT_COLOR + 4,
    MODE,
    FIELD_COUNT
};

/* The right colour's weight at t, where the segment runs from 0 to 1. */
static double weight(blend kind, double t, double middle) {
    middle = fmin(fmax(middle, 1e-9), 1 - 1e-9);
    const double linear = t <= middle ? t / (2 * middle) : 0.5 + (t - middle) / (2 * (1 - middle));
    switch (kind) {
    case CURVED:
        return pow(t, log(0.5) / log(middle));
    case SINE:
        return (1 - cos(M_PI * linear)) / 2;
    case SPHERE_RISING:
        return sqrt(fmax(1 - (linear - 1) * (linear - 1), 0));
    case SPHERE_FALLING:
        return 1 - sqrt(fmax(1 - linear * linear, 0));
    default:
        return linear;
    }
}

/* Mode 1 moves the hue up and mode 2 down, by a whole turn if both ends have the same. */
static rgb mix_segment(const double *f, double share) {
    const rgb left = {f[LEFT_COLOR], f[LEFT_COLOR + 1], f[LEFT_COLOR + 2]};
    const rgb right = {f[RIGHT_COLOR], f[RIGHT_COLOR + 1], f[RIGHT_COLOR + 2]};
    if (f[MODE] == 0)
        return mix_srgb(left, right, share);
    const hsv from = to_hsv(left);
    hsv to = to_hsv(right);
    if (f[MODE] == 1 && to.hue <= from.hue)
        to.hue += 360;
    if (f[MODE] == 2 && to.hue >= from.hue)
        to.hue -= 360;
    return mix_hsv(from, to, share);
}

static void add_segment(palette *colors, const double *f) {
    const double length = f[RIGHT] - f[LEFT],
                 middle = length > 0 ? (f[MIDDLE] - f[LEFT]) / length : 0.5;
    const blend kind = (blend)f[BLEND];
    /* Each half is sampled apart, so that a corner or a step at the middle stays sharp. */
    const int samples =
        (kind == LINEAR && f[MODE] == 0) || kind == STEP ? 1 : 2 + (int)(46 * sqrt(length));
    for (int half = 0; half < 2; half++) {
        for (int i = half && kind != STEP; i <= samples; i++) {
            const double t = half ? middle + (1 - middle) * i / samples : middle * i / samples;
            palette_add(colors, f[LEFT] + length * t,
                        mix_segment(f, kind == STEP ? half : weight(kind, t, middle)));
        }
    }
}

bool read_ggr(reading *r) {
    span rest = span_of(r->text), line;
    double count = 0, end = 0;
    *r->colors = (palette){.is_srgb = true};
    if (!take_heading(r, &rest, "Gradient"))
        return false;
    if (take_line(&rest, &line) && span_starts(line, "Name"))
        take_line(&rest, &line);
    TRY(take_numbers(r, &line, " ", 1, 1, 65536, &count));
    for (size_t segment = 0; segment < (size_t)count; segment++) {
        double f[FIELD_COUNT];
        if (!take_line(&rest, &line))
            return MALFORMED(r, line.start, "it ends after %zu of its %g segments", segment, count);
        TRY(take_numbers(r, &line, " ", BLEND, -0.001, 1.001, f));
        TRY(take_numbers(r, &line, " ", 1, LINEAR, STEP, &f[BLEND]));
        TRY(take_numbers(r, &line, " ", 1, 0, 2, &f[MODE]));
        if (f[LEFT] < end - 0.001 || f[RIGHT] < f[LEFT])
            return MALFORMED(r, line.start, "this segment is out of order");
        f[LEFT] = fmin(fmax(f[LEFT], end), 1);
        f[RIGHT] = end = fmin(fmax(f[RIGHT], f[LEFT]), 1);
        f[MIDDLE] = fmin(fmax(f[MIDDLE], f[LEFT]), f[RIGHT]);
        add_segment(r->colors, f);
    }
    return true;
}
