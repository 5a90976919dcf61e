#include "codecs/exr_rows.h"

#include "base/os/thread.h"

#include <float.h>
#include <libdeflate.h>
#include <math.h>
#include <stdlib.h>

enum { STRIP_PIXELS = 1 << 16, LEVEL = 1 };

static int by_name(const void *a, const void *b) {
    return strcmp(((const exr_channel *)a)->name, ((const exr_channel *)b)->name);
}

size_t list_exr_channels(const exr_layout *layout, exr_channel list[MAX_EXR_CHANNELS]) {
    const bool is_wide = layout->max_iter + EXR_COUNT_BIAS >= UINT32_MAX - 1;
    const bool has_vector = (layout->channels & EXR_VECTOR_CHANNELS) == EXR_VECTOR_CHANNELS;
    const char *const names[] = {
        [EXR_RED] = "R",
        [EXR_GREEN] = "G",
        [EXR_BLUE] = "B",
        [EXR_LOW_COUNT] = is_wide ? "N0" : "N",
        [EXR_HIGH_COUNT] = is_wide ? "N1" : NULL,
        [EXR_FRACTION] = "NF",
        [EXR_TURNS] = layout->channels & EXR_ANGLE_CHANNELS ? "T" : NULL,
        [EXR_ACROSS] = has_vector ? "DEX" : NULL,
        [EXR_DOWN] = has_vector ? "DEY" : NULL,
        [EXR_OFFSET] = layout->keeps_offsets ? "offset" : NULL,
    };
    size_t count = 0;
    for (exr_content content = 0; content < EXR_OWN; content++)
        if (names[content])
            list[count++] = (exr_channel){names[content], content, CHANNEL_COUNT};
    const channel_set own =
        layout->channels & ~EXR_ANGLE_CHANNELS & ~(has_vector ? EXR_VECTOR_CHANNELS : 0);
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        if (has_channel(own, c))
            list[count++] = (exr_channel){channel_specs[c].name, EXR_OWN, c};
    qsort(list, count, sizeof *list, by_name);
    return count;
}

typedef struct {
    const exr_layout *layout;
    const row_source *source;
    exr_channel channels[MAX_EXR_CHANNELS];
    size_t channel_count, row_size;
    uint16_t halves[256]; /* the linear light of each byte */
    uint32_t strip_rows;
    buffer *strips;
} packing;

/* For 0, or a number that is a normal half. */
static uint16_t half_of(double value) {
    int exponent = 0;
    const double significand = frexp(value, &exponent);
    return value > 0 ? (uint16_t)(((long)exponent + 13) * 1024 + lround(significand * 2048)) : 0;
}

/* In [0, 1). */
static float fraction(float value) {
    return value > 0 ? MIN(value, 1 - FLT_EPSILON / 2) : 0;
}

static float float_at(const exr_layout *layout, const exr_channel *channel, const planes *p,
                      size_t i) {
    float *const *channels = p->channels;
    if (!p->samples[i].count && channel->content != EXR_OWN)
        return 0;
    switch (channel->content) {
    case EXR_FRACTION:
        return fraction(p->samples[i].offset - layout->level);
    case EXR_TURNS: {
        const float turns = channels[CHANNEL_angle][i] * (float)(0.5 / M_PI);
        return fraction(turns < 0 ? turns + 1 : turns);
    }
    case EXR_ACROSS:
        return channels[CHANNEL_distance][i] * cosf(channels[CHANNEL_direction][i]);
    case EXR_DOWN:
        return -channels[CHANNEL_distance][i] * sinf(channels[CHANNEL_direction][i]);
    case EXR_OFFSET:
        return p->samples[i].offset;
    default:
        return channels[channel->own][i];
    }
}

/* Returns the end of what it has written. */
static uint8_t *write_channel(const packing *work, const exr_channel *channel, const rgb8 *pixels,
                              const planes *p, uint8_t *out) {
    const exr_content content = channel->content;
    for (size_t i = 0; i < work->source->width; i++) {
        if (content <= EXR_BLUE) {
            memcpy(out, &work->halves[((const uint8_t *)&pixels[i])[content]], 2);
        } else if (content <= EXR_HIGH_COUNT) {
            const uint64_t count = count_at(p, i), biased = count ? count + EXR_COUNT_BIAS : ~count;
            memcpy(out, &(uint32_t){(uint32_t)(content == EXR_LOW_COUNT ? biased : biased >> 32)},
                   4);
        } else {
            memcpy(out, &(float){float_at(work->layout, channel, p, i)}, 4);
        }
        out += content <= EXR_BLUE ? 2 : 4;
    }
    return out;
}

/* EXR deflates the even bytes and then the odd ones, each as its difference from the one before. */
static void predict(const uint8_t *restrict raw, size_t size, uint8_t *restrict out) {
    const size_t half = size / 2;
    out[0] = raw[0];
    out[half] = (uint8_t)(raw[1] - raw[size - 2] + 128);
    for (size_t i = 1; i < half; i++) {
        out[i] = (uint8_t)(raw[2 * i] - raw[2 * i - 2] + 128);
        out[half + i] = (uint8_t)(raw[2 * i + 1] - raw[2 * i - 1] + 128);
    }
}

/* `room` is for three rows. One that deflating does not shrink is stored as it is. */
static void pack_row(const packing *work, const rgb8 *pixels, const planes *p, uint8_t *room,
                     struct libdeflate_compressor *compressor, buffer *out) {
    const size_t size = work->row_size;
    uint8_t *end = room, *predicted = room + size, *deflated = room + 2 * size;
    for (size_t i = 0; i < work->channel_count; i++)
        end = write_channel(work, &work->channels[i], pixels, p, end);
    predict(room, size, predicted);
    const size_t shrunk = libdeflate_zlib_compress(compressor, predicted, size, deflated, size - 1);
    const uint32_t stored = (uint32_t)(shrunk ? shrunk : size);
    buffer_append(out, &stored, sizeof stored);
    buffer_append(out, shrunk ? deflated : room, stored);
}

static void pack_strip(void *user, size_t index) {
    const packing *work = user;
    const row_source *source = work->source;
    const uint32_t first = (uint32_t)index * work->strip_rows;
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(LEVEL);
    uint8_t *room = calloc(3, work->row_size);
    rgb8 *pixels = malloc(source->width * sizeof *pixels);
    planes p = {0};
    const bool has_memory =
        compressor && room && pixels &&
        planes_allocate(&p, source->width, work->layout->channels, &(failure){0});
    for (uint32_t row = first; has_memory && row < MIN(first + work->strip_rows, source->rows);
         row++) {
        source->paint(source->user, source->first + row, pixels);
        source->read(source->user, source->first + row, p);
        pack_row(work, pixels, &p, room, compressor, &work->strips[index]);
    }
    work->strips[index].lacked_memory |= !has_memory;
    libdeflate_free_compressor(compressor);
    planes_free(&p);
    free(pixels);
    free(room);
}

bool pack_exr_rows(const exr_layout *layout, const row_source *source, buffer *out, failure *why) {
    packing work = {layout, source, .strip_rows = STRIP_PIXELS / source->width + 1};
    work.channel_count = list_exr_channels(layout, work.channels);
    work.row_size = (4 * work.channel_count - 6) * source->width; /* Colours are halves. */
    gamma_tables gamma;
    fill_gamma_tables(&gamma);
    for (size_t i = 0; i < COUNT_OF(work.halves); i++)
        work.halves[i] = half_of((double)gamma.linear[i] / LINEAR_ONE);
    const size_t count = divide_up(source->rows, work.strip_rows);
    TRY(work.strips = allocate(count, sizeof *work.strips, why));
    parallel_for(count, pack_strip, &work);
    for (size_t i = 0; i < count; i++) {
        out->lacked_memory |= work.strips[i].lacked_memory;
        buffer_append(out, work.strips[i].data, work.strips[i].size);
        buffer_free(&work.strips[i]);
    }
    free(work.strips);
    return buffer_is_whole(out, why);
}
