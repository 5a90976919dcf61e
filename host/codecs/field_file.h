/* Field files: NumPy arrays of shape (H, W), with the record fields count and offset, and then any
 * channels. */
#pragma once

#include "base/os/file.h"
#include "fractal/planes.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "field records are stored as they lie in memory, which must be little-endian"
#endif

/* The size of a record's first field, which is the count. */
static inline size_t count_size(channel_set channels) {
    return has_channel(channels, CHANNEL_upper_count) ? sizeof(uint64_t) : sizeof(uint32_t);
}

bool write_field_header(output_file *file, uint32_t width, uint32_t height, channel_set channels,
                        failure *why);
void append_field_records(buffer *out, planes from, size_t pixels);
