#include "gradient.h"

#include <math.h>
#include <string.h>

enum { SAMPLES = 257 };
#define TOLERANCE (5.0 / 255)

gradient_stop gradient_at(const gradient *g, double position) {
    uint32_t after = 0;
    while (after < g->count && g->stops[after].position <= position)
        after++;
    const uint32_t last = g->count - 1;
    gradient_stop low = g->stops[after ? after - 1 : (g->is_cyclic ? last : 0)];
    gradient_stop high = g->stops[after <= last ? after : (g->is_cyclic ? 0 : last)];
    low.position -= after == 0;
    high.position += after > last;
    const double share = (position - low.position) / fmax(high.position - low.position, 1e-9);
    gradient_stop blend = {.position = position};
    for (size_t part = 0; part < 3; part++)
        blend.rgb[part] = low.rgb[part] + (high.rgb[part] - low.rgb[part]) * share;
    return blend;
}

static uint32_t insert(gradient *g, gradient_stop stop) {
    uint32_t at = g->count++;
    for (; at && g->stops[at - 1].position > stop.position; at--)
        g->stops[at] = g->stops[at - 1];
    g->stops[at] = stop;
    return at;
}

static void take_out(gradient *g, uint32_t index) {
    g->count--;
    memmove(&g->stops[index], &g->stops[index + 1], (g->count - index) * sizeof g->stops[0]);
}

uint32_t gradient_add(gradient *g, double position) {
    return g->count < MOST_STOPS ? insert(g, gradient_at(g, CLAMP(position, 0, 1))) : 0;
}

uint32_t gradient_move(gradient *g, uint32_t index, double position) {
    gradient_stop stop = g->stops[index];
    stop.position = CLAMP(position, 0, 1);
    take_out(g, index);
    return insert(g, stop);
}

void gradient_remove(gradient *g, uint32_t index) {
    if (g->count > 2)
        take_out(g, index);
}

static gradient_stop sample_at(const uint8_t *samples, size_t index) {
    const uint8_t *color = samples + 3 * index;
    return (gradient_stop){(double)index / (SAMPLES - 1),
                           {color[0] / 255.0, color[1] / 255.0, color[2] / 255.0}};
}

static double difference(gradient_stop a, gradient_stop b) {
    return fmax(fabs(a.rgb[0] - b.rgb[0]),
                fmax(fabs(a.rgb[1] - b.rgb[1]), fabs(a.rgb[2] - b.rgb[2])));
}

static bool read_stop(const char *word, gradient_stop *stop) {
    const size_t digits = strlen("#rrggbb");
    char *end = NULL;
    const uint64_t color = *word == '#' ? g_ascii_strtoull(word + 1, &end, 16) : 0;
    if (end != word + MIN(digits, strlen(word)) || *end != '@')
        return false;
    stop->position = g_ascii_strtod(end + 1, NULL);
    for (size_t part = 0; part < 3; part++)
        stop->rgb[part] = (double)(color >> (16 - 8 * part) & 255) / 255;
    return true;
}

/* Reads what gradient_text() writes, so that an undone edit brings back the very same stops. */
static bool read_own_text(const char *text, gradient *g) {
    g_auto(GStrv) words = g_strsplit(text, ",", 0);
    gradient found = {0};
    bool is_srgb = false;
    for (char **word = words; *word; word++) {
        if (g_str_equal(*word, "srgb"))
            is_srgb = true;
        else if (g_str_equal(*word, "cyclic"))
            found.is_cyclic = true;
        else if (found.count == MOST_STOPS || !read_stop(*word, &found.stops[found.count++]))
            return false;
    }
    if (is_srgb && found.count >= 2)
        *g = found;
    return is_srgb && found.count >= 2;
}

/* Each new stop goes where the others are furthest from the palette. */
esc_status gradient_fit(esc_context *context, const esc_options *view, gradient *g) {
    uint8_t samples[3 * SAMPLES];
    const esc_status status = esc_sample_palette(context, view, samples, SAMPLES);
    if (status != ESC_OK || read_own_text(esc_get(view, "palette"), g))
        return status;
    const gradient_stop first = sample_at(samples, 0), last = sample_at(samples, SAMPLES - 1);
    const bool is_cyclic = difference(first, last) == 0;
    *g = (gradient){{first, is_cyclic ? sample_at(samples, SAMPLES / 2) : last}, 2, is_cyclic};
    while (g->count < MOST_STOPS) {
        gradient_stop furthest = first;
        double largest = 0;
        for (size_t i = 0; i < SAMPLES; i++) {
            const gradient_stop sample = sample_at(samples, i);
            const double error = difference(sample, gradient_at(g, sample.position));
            if (error > largest) {
                largest = error;
                furthest = sample;
            }
        }
        if (largest <= TOLERANCE)
            break;
        insert(g, furthest);
    }
    return ESC_OK;
}

char *gradient_text(const gradient *g) {
    GString *text = g_string_new(g->is_cyclic ? "srgb,cyclic" : "srgb");
    for (const gradient_stop *stop = g->stops; stop < g->stops + g->count; stop++) {
        char position[G_ASCII_DTOSTR_BUF_SIZE];
        g_string_append(text, ",#");
        for (size_t part = 0; part < 3; part++)
            g_string_append_printf(text, "%02x", (unsigned)lround(stop->rgb[part] * 255));
        g_ascii_formatd(position, sizeof position, "%.4f", stop->position);
        g_string_append_printf(text, "@%s", position);
    }
    return g_string_free(text, FALSE);
}
