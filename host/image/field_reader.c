#include "image/field_reader.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The header is a Python literal. These step through it, and turn NULL once it does not fit. */
static const char *expect(const char *at, const char *token) {
    at = at ? at + strspn(at, " ") : NULL;
    return at && starts_with(at, token) ? at + strlen(token) : NULL;
}

static const char *skip_optional(const char *at, const char *token) {
    return expect(at, token) ? expect(at, token) : at;
}

static const char *read_string(const char *at, char *out, size_t size) {
    at = expect(at, "'");
    if (!at)
        return NULL;
    format_text(out, size, "%.*s", (int)strcspn(at, "'"), at);
    return expect(at + strcspn(at, "'"), "'");
}

static const char *read_side(const char *at, uint32_t *side) {
    char *end = NULL;
    const unsigned long value = at ? strtoul(at, &end, 10) : 0;
    *side = (uint32_t)MIN(value, UINT32_MAX);
    return end == at ? NULL : end;
}

static const char *value_of(const char *header, const char *quoted_key) {
    return expect(expect(strstr(header, quoted_key), quoted_key), ":");
}

static bool foreign(failure *why) {
    return REFUSE(why,
                  "this array is not a field: it needs shape (H, W) and the record fields count "
                  "(<u4) and offset (<f4)");
}

static bool read_record_layout(const char *header, stored_field *f, size_t *size, failure *why) {
    const char *at = expect(value_of(header, "'descr'"), "[");
    *size = 0;
    while (expect(at, "(")) {
        char name[32], type[32];
        at = read_string(expect(read_string(expect(at, "("), name, sizeof name), ","), type,
                         sizeof type);
        at = skip_optional(expect(at, ")"), ",");
        if (!at || strlen(type) < 3 || !strchr("buifcVS", type[1]))
            return foreign(why);
        size_t *part = !strcmp(name, "count")      ? &f->count_at
                       : !strcmp(name, "offset")   ? &f->offset_at
                       : !strcmp(name, "distance") ? &f->distance_at
                                                   : NULL;
        if (part && strcmp(type, part == &f->count_at ? "<u4" : "<f4") != 0)
            return REFUSE(why, "its record field %s is %s, where a field has %s", name, type,
                          part == &f->count_at ? "<u4" : "<f4");
        if (part)
            *part = *size;
        const unsigned long part_size = strtoul(type + 2, NULL, 10);
        if (part_size > 4096)
            return foreign(why);
        *size += part_size;
    }
    return (expect(at, "]") && f->count_at != NO_SUCH_PART && f->offset_at != NO_SUCH_PART) ||
           foreign(why);
}

static bool read_header(const char *header, size_t data_size, stored_field *f, failure *why) {
    size_t record = 0;
    if (!read_record_layout(header, f, &record, why))
        return false;
    const char *at = read_side(expect(value_of(header, "'shape'"), "("), &f->height);
    if (!expect(skip_optional(read_side(expect(at, ","), &f->width), ","), ")"))
        return foreign(why);
    if (!f->width || !f->height || f->width > MAX_SIDE || f->height > MAX_SIDE)
        return REFUSE(why, "its shape is (%u, %u), but each side takes 1 to %d", f->height,
                      f->width, MAX_SIDE);
    if (data_size < record * f->width * f->height)
        return REFUSE(why, "it is truncated: it holds %zu of its %zu pixels",
                      data_size / MAX(record, 1), (size_t)f->width * f->height);
    const bool is_by_columns = expect(value_of(header, "'fortran_order'"), "True");
    f->col_stride = is_by_columns ? record * f->height : record;
    f->row_stride = is_by_columns ? record : record * f->width;
    return true;
}

bool parse_field(const uint8_t *bytes, size_t size, stored_field *f, failure *why) {
    static const char magic[] = "\x93NUMPY";
    *f = (stored_field){
        .count_at = NO_SUCH_PART, .offset_at = NO_SUCH_PART, .distance_at = NO_SUCH_PART};
    if (size < 12 || memcmp(bytes, magic, strlen(magic)) != 0)
        return REFUSE(why, "it is not a NumPy .npy file; `escapade render --field` makes one");
    if (bytes[6] < 1 || bytes[6] > 3)
        return REFUSE(why, "it is a .npy file of unknown version %u", bytes[6]);
    const size_t start = bytes[6] == 1 ? 10 : 12;
    uint32_t length = 0;
    memcpy(&length, bytes + 8, start - 8);
    if (length > size - start)
        return REFUSE(why, "it is truncated within its header");
    char header[4096];
    format_text(header, sizeof header, "%.*s", (int)MIN(length, sizeof header),
                (const char *)bytes + start);
    for (char *quote = header; (quote = strchr(quote, '"'));)
        *quote = '\'';
    f->records = bytes + start + length;
    return read_header(header, size - start - length, f, why);
}

void read_field_band(const stored_field *f, const band *b, field out) {
    for (size_t i = 0; i < b->pixels; i++) {
        const place at = band_place(b, i);
        const uint8_t *record = f->records + at.row * f->row_stride + at.col * f->col_stride;
        sample *s = &out.samples[i];
        memcpy(&s->count, record + f->count_at, sizeof s->count);
        memcpy(&s->offset, record + f->offset_at, sizeof s->offset);
        s->offset = isfinite(s->offset) ? s->offset : 0;
        if (out.distances)
            memcpy(&out.distances[i], record + f->distance_at, sizeof(float));
    }
}
