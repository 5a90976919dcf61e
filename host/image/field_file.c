#include "image/field_file.h"

#include "base/text.h"

#include <string.h>

bool write_field_header(output_file *file, uint32_t width, uint32_t height, bool has_distance,
                        failure *why) {
    enum { PREAMBLE = 10, SIZE = 192 }; /* The format wants a multiple of 64. */
    char header[SIZE] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, (char)(SIZE - PREAMBLE), 0};
    const size_t length =
        PREAMBLE + format_text(header + PREAMBLE, SIZE - PREAMBLE,
                               "{'descr': [('count', '<u4'), ('offset', '<f4')%s], "
                               "'fortran_order': False, 'shape': (%u, %u), }",
                               has_distance ? ", ('distance', '<f4')" : "", height, width);
    memset(header + length, ' ', SIZE - length);
    header[SIZE - 1] = '\n';
    return output_write(file, header, SIZE, why);
}

void append_field_records(buffer *out, field f, size_t pixels) {
    if (!f.distances) {
        buffer_append(out, f.samples, pixels * sizeof(sample));
        return;
    }
    char *record = buffer_extend(out, pixels * (sizeof(sample) + sizeof(float)));
    for (size_t i = 0; record && i < pixels; i++, record += sizeof(sample) + sizeof(float)) {
        memcpy(record, &f.samples[i], sizeof(sample));
        memcpy(record + sizeof(sample), &f.distances[i], sizeof(float));
    }
}
