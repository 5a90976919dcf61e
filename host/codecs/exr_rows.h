/* The channels of our EXR files, and their rows as chunks. OpenEXR would compress on the thread
 * that writes, so chunks are packed wherever their tiles are made. */
#pragma once

#include "base/buffer.h"
#include "codecs/row_source.h"
#include "fractal/planes.h"

/* Kalles Fraktaler and Fraktaler 3 add this to each count. */
enum { EXR_COUNT_BIAS = 1024, MAX_EXR_CHANNELS = 10 + NAMED_CHANNELS };

typedef struct {
    channel_set channels; /* that the planes have */
    uint64_t max_iter;
    float level; /* the offset of an orbit whose NF is 0 */
    /* Offsets are stored too, as NF is clamped to 0 and 1 and would lose some. */
    bool keeps_offsets;
} exr_layout;

/* The channels from which other programs' T, DEX and DEY are made. */
#define EXR_ANGLE_CHANNELS (1U << CHANNEL_angle)
#define EXR_VECTOR_CHANNELS (1U << CHANNEL_distance | 1U << CHANNEL_direction)

typedef enum {
    EXR_RED,
    EXR_GREEN,
    EXR_BLUE,
    EXR_LOW_COUNT,
    EXR_HIGH_COUNT,
    EXR_FRACTION,
    EXR_TURNS,
    EXR_ACROSS,
    EXR_DOWN,
    EXR_OFFSET,
    EXR_OWN, /* a channel under its own name */
} exr_content;

typedef struct {
    const char *name;
    exr_content content;
    channel_id own;
} exr_channel;

/* Lists the channels in the order of their names, as the file has them. Returns how many there
 * are. */
size_t list_exr_channels(const exr_layout *layout, exr_channel list[MAX_EXR_CHANNELS]);

/* Appends each row as its size in 32 bits, and then a chunk of ZIPS compression. */
bool pack_exr_rows(const exr_layout *layout, const row_source *source, buffer *out, failure *why);
