#include "report/truth.h"

#include "codecs/field_reader.h"

#include <stdlib.h>
#include <string.h>

void append_truth_options(const char *table, buffer *out) {
    buffer_append(out, table + 1, strcspn(table + 1, "\n"));
}

static bool compare(const char *table, const stored_field *field, buffer *log) {
    uint32_t pixels = 0, wrong = 0;
    for (const char *line = strchr(table, '\n'); line && line[1]; line = strchr(line + 1, '\n')) {
        char *rest = NULL;
        const uint32_t col = (uint32_t)strtoul(line, &rest, 10),
                       row = (uint32_t)strtoul(rest, &rest, 10);
        const uint64_t right = strtoull(rest, NULL, 10);
        sample drawn = {0};
        if (col < field->width && row < field->height)
            read_field_region(field, &(region){col, row, 1, 1, NULL}, (planes){.samples = &drawn});
        pixels++;
        wrong += drawn.count != right;
    }
    buffer_printf(log, "%u of %u pixels have the count of the truth table\n", pixels - wrong,
                  pixels);
    /* A pixel is placed to a thousandth of its width, and a few change their counts within that. */
    return wrong * 100 <= pixels;
}

bool matches_truth(const char *table, const char *field_path, buffer *log) {
    mapped_file file;
    stored_field field;
    failure why;
    const bool is_read =
        map_file(field_path, &file, &why) && parse_field(file.bytes, file.size, &field, &why);
    if (!is_read)
        buffer_printf(log, "its field file cannot be read\n");
    const bool matches = is_read && compare(table, &field, log);
    unmap_file(&file);
    return matches;
}
