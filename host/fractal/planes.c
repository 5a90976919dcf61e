#include "fractal/planes.h"

#include "base/os/system.h"

#include <stdlib.h>
#include <string.h>

#define AS_SPEC(name, ...) {#name, __VA_ARGS__},
const channel_spec channel_specs[NAMED_CHANNELS] = {CHANNEL_TABLE(AS_SPEC)};

channel_set channels_from(channel_set set, channel_source source) {
    channel_set all = 0;
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        all |= (channel_set)(channel_specs[c].source == source) << c;
    return set & all;
}

bool planes_allocate(planes *p, size_t pixels, channel_set channels, failure *why) {
    *p = (planes){.samples = allocate_pages(pixels * sizeof *p->samples, why)};
    TRY(p->samples);
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (has_channel(channels, c))
            TRY(p->channels[c] = allocate_pages(pixels * sizeof(float), why));
    return true;
}

void planes_free(planes *p) {
    free(p->samples);
    free(p->last_z);
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        free(p->channels[c]);
    *p = (planes){0};
}

planes planes_from(planes p, size_t pixel) {
    p.samples = p.samples ? p.samples + pixel : NULL;
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        p.channels[c] = p.channels[c] ? p.channels[c] + pixel : NULL;
    p.starts = p.starts ? p.starts + pixel : NULL;
    p.last_z = p.last_z ? p.last_z + pixel : NULL;
    p.notes = p.notes ? p.notes + pixel : NULL;
    p.steps = p.steps ? p.steps + pixel : NULL;
    p.first += pixel;
    return p;
}

void planes_copy(planes to, planes from, size_t pixels) {
    memcpy(to.samples, from.samples, pixels * sizeof *to.samples);
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (to.channels[c])
            memcpy(to.channels[c], from.channels[c], pixels * sizeof(float));
}

static void flip_rows(void *rows, size_t row_size, size_t height) {
    char *upper = rows, *lower = upper + (height - 1) * row_size;
    for (; upper < lower; upper += row_size, lower -= row_size) {
        for (size_t i = 0; i < row_size; i++) {
            const char byte = upper[i];
            upper[i] = lower[i];
            lower[i] = byte;
        }
    }
}

void planes_copy_pixel(planes to, size_t at, planes from, size_t index) {
    to.samples[at] = from.samples[index];
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (to.channels[c])
            to.channels[c][at] = from.channels[c][index];
}

void planes_flip(planes p, size_t width, size_t height) {
    flip_rows(p.samples, width * sizeof *p.samples, height);
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (p.channels[c])
            flip_rows(p.channels[c], width * sizeof(float), height);
}

void planes_fill(planes p, size_t pixels, uint8_t byte) {
    memset(p.samples, byte, pixels * sizeof *p.samples);
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        if (p.channels[c])
            memset(p.channels[c], byte, pixels * sizeof(float));
    if (p.last_z)
        memset(p.last_z, byte, pixels * sizeof *p.last_z);
}

rectangle rectangle_grown(rectangle r, uint32_t margin, uint32_t width, uint32_t height) {
    const uint32_t left = r.left - MIN(margin, r.left), top = r.top - MIN(margin, r.top);
    return (rectangle){left, top, MIN(r.left + r.width + margin, width) - left,
                       MIN(r.top + r.height + margin, height) - top};
}

region region_part(const region *whole, size_t first, size_t most) {
    const size_t pixels = MIN(whole->pixels - first, most);
    if (whole->list)
        return (region){.pixels = pixels, .list = whole->list + first};
    const pixel_coord start = region_pixel(whole, first);
    const size_t rest_of_row = whole->left + whole->width - start.col;
    if (rest_of_row < whole->width || pixels < whole->width) {
        const size_t width = MIN(pixels, rest_of_row);
        return (region){start.col, start.row, (uint32_t)width, width, NULL};
    }
    return (region){start.col, start.row, whole->width, pixels - pixels % whole->width, NULL};
}
