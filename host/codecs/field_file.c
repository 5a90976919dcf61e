#include "codecs/field_file.h"

#include <string.h>

bool write_field_header(output_file *file, uint32_t width, uint32_t height, channel_set channels,
                        failure *why) {
    enum { PREAMBLE = 10, LEAST_SIZE = 192, ALIGNMENT = 64 };
    buffer header = {0};
    buffer_append(&header, "\x93NUMPY\1\0\0", PREAMBLE);
    buffer_printf(&header, "{'descr': [('count', '<u%zu'), ('offset', '<f4')",
                  count_size(channels));
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        if (has_channel(channels, c))
            buffer_printf(&header, ", ('%s', '<f4')", channel_specs[c].name);
    buffer_printf(&header, "], 'fortran_order': False, 'shape': (%u, %u), }", height, width);
    const size_t size = MAX(divide_up(header.size + 1, ALIGNMENT) * ALIGNMENT, LEAST_SIZE);
    buffer_printf(&header, "%*s", (int)(size - header.size), "\n");
    bool ok = buffer_is_whole(&header, why);
    if (ok)
        memcpy(header.data + PREAMBLE - 2, &(uint16_t){(uint16_t)(size - PREAMBLE)}, 2);
    ok = ok && output_write(file, header.data, size, why);
    buffer_free(&header);
    return ok;
}

void append_field_records(buffer *out, planes from, size_t pixels) {
    size_t size = sizeof(sample);
    for (channel_id c = 0; c < CHANNEL_COUNT; c++)
        size += from.channels[c] ? sizeof(float) : 0;
    if (size == sizeof(sample)) {
        buffer_append(out, from.samples, pixels * size);
        return;
    }
    char *at = buffer_extend(out, pixels * size);
    for (size_t i = 0; at && i < pixels; i++) {
        if (from.channels[CHANNEL_upper_count]) {
            memcpy(at, &(uint64_t){count_at(&from, i)}, sizeof(uint64_t));
            memcpy(at + sizeof(uint64_t), &from.samples[i].offset, sizeof(float));
            at += sizeof(uint32_t);
        } else {
            memcpy(at, &from.samples[i], sizeof(sample));
        }
        at += sizeof(sample);
        for (channel_id c = 0; c < NAMED_CHANNELS; c++) {
            if (from.channels[c]) {
                memcpy(at, &from.channels[c][i], sizeof(float));
                at += sizeof(float);
            }
        }
    }
}
