/* Regions of pixels, and the planes that hold their results: one array for each channel. */
#pragma once

#include "abi/abi.h"
#include "base/failure.h"

#include <string.h>

/* A bit for each channel_id. */
typedef uint32_t channel_set;

typedef struct {
    const char *name;
    channel_source source;
    bool is_mirrored;
    channel_comparison comparison;
    double tolerance;
} channel_spec;

extern const channel_spec channel_specs[NAMED_CHANNELS];

static inline bool has_channel(channel_set set, channel_id channel) {
    return set >> channel & 1;
}

/* Whether pixels that never escape can differ. */
static inline bool shows_inside(channel_set set) {
    return has_channel(set, CHANNEL_index) || has_channel(set, CHANNEL_period);
}

/* The channels in `set` that have this source. */
channel_set channels_from(channel_set set, channel_source source);

/* Returns `set` with the channel for the upper parts of counts if the limit needs it, and without
 * it otherwise. */
static inline channel_set channels_for_limit(channel_set set, uint64_t max_iter) {
    const channel_set upper = 1U << CHANNEL_upper_count;
    return max_iter > UINT32_MAX ? set | upper : set & ~upper;
}

/* The result that every pixel has: its count, and the offset that makes the count a smooth value.
 * It is also the start of a field file's record, unless counts are wide. */
typedef struct {
    uint32_t count;
    float offset;
} sample;

/* Extra facts about an orbit, which the scalar reference can give to a probe. */
typedef struct {
    uint64_t work;    /* roughly, in plain steps */
    bool is_periodic; /* The orbit repeated exactly, which proves that it never escapes. */
} orbit_notes;

/* Where results go: either arrays on the host, with NULL for any that is not wanted, or the planes
 * in `on_device`. */
typedef struct {
    sample *samples;
    float *channels[CHANNEL_COUNT];
    /* For a request whose points are given: where each orbit starts, and its last z. */
    const orbit_start *starts;
    packed_point *last_z;
    orbit_notes *notes;
    lane_steps *steps; /* from an instrumented build */
    const struct device_planes *on_device;
    size_t first; /* the pixel of `on_device` at which these planes start */
} planes;

static inline uint64_t count_at(const planes *p, size_t pixel) {
    uint32_t upper = 0;
    if (p->channels[CHANNEL_upper_count])
        memcpy(&upper, &p->channels[CHANNEL_upper_count][pixel], sizeof upper);
    return p->samples[pixel].count + ((uint64_t)(upper & ~UPPER_COUNT_MARK) << LOWER_COUNT_BITS);
}

static inline void set_count(const planes *p, size_t pixel, uint64_t count) {
    const bool is_wide = p->channels[CHANNEL_upper_count] != NULL;
    const uint64_t upper = is_wide && count ? (count - 1) >> LOWER_COUNT_BITS : 0;
    const uint32_t marked = count ? (uint32_t)upper | UPPER_COUNT_MARK : 0;
    p->samples[pixel].count = (uint32_t)(count - (upper << LOWER_COUNT_BITS));
    if (is_wide)
        memcpy(&p->channels[CHANNEL_upper_count][pixel], &marked, sizeof marked);
}

/* From the channel far_offset, if the planes have it. */
static inline double smooth_value_at(const planes *p, size_t pixel) {
    const float *far = p->channels[CHANNEL_far_offset];
    return (double)count_at(p, pixel) + (double)(far ? far[pixel] : p->samples[pixel].offset);
}

/* Call planes_free() whether or not this succeeds. */
bool planes_allocate(planes *p, size_t pixels, channel_set channels, failure *why);
void planes_free(planes *p);
/* The same planes, from this pixel on. */
planes planes_from(planes p, size_t pixel);
/* Copies the channels that `to` has. */
void planes_copy(planes to, planes from, size_t pixels);
void planes_copy_pixel(planes to, size_t at, planes from, size_t index);
/* Turns `height` rows upside down. */
void planes_flip(planes p, size_t width, size_t height);
/* Sets every byte, to 0 for pixels that are inside, or to UNWRITTEN so that a missed write shows.
 */
void planes_fill(planes p, size_t pixels, uint8_t byte);
enum { UNWRITTEN = 0xa5 };

typedef struct {
    uint32_t col, row;
} pixel_coord;

typedef struct {
    uint32_t left, top, width, height;
} rectangle;

/* Returns `r` with `margin` added on each side, clipped to an image of this size. */
rectangle rectangle_grown(rectangle r, uint32_t margin, uint32_t width, uint32_t height);

/* Some pixels: those in `list`, or else rows of `width` from (left, top). */
typedef struct {
    uint32_t left, top, width;
    size_t pixels;
    const pixel_coord *list;
} region;

static inline region region_of(rectangle r) {
    return (region){r.left, r.top, r.width, (size_t)r.width * r.height, NULL};
}

static inline region region_of_rows(uint32_t width, uint32_t top, uint32_t rows) {
    return region_of((rectangle){0, top, width, rows});
}

static inline pixel_coord region_pixel(const region *r, size_t index) {
    if (r->list)
        return r->list[index];
    return (pixel_coord){r->left + (uint32_t)(index % r->width),
                         r->top + (uint32_t)(index / r->width)};
}

/* The largest part of `whole`, from the pixel `first` on, that is itself a region and has at most
 * `most` pixels. */
region region_part(const region *whole, size_t first, size_t most);
