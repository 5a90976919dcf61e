#include "codecs/exr_header.h"

#include "base/text.h"
#include "codecs/exr_file.h"

#include <string.h>

enum { NAME_SIZE = 256 };

static bool damaged(failure *why) {
    return REFUSE(why, "this EXR is damaged or cut short in its header");
}

static bool read_name(FILE *stream, char name[NAME_SIZE], failure *why) {
    for (size_t i = 0; i < NAME_SIZE && fread(&name[i], 1, 1, stream); i++)
        if (!name[i])
            return true;
    return damaged(why);
}

/* The value is skipped if `value` is NULL. */
static bool read_value(FILE *stream, buffer *value, failure *why) {
    uint8_t bytes[4096];
    if (!fread(bytes, 4, 1, stream))
        return damaged(why);
    size_t left =
        bytes[0] | (size_t)bytes[1] << 8 | (size_t)bytes[2] << 16 | (size_t)bytes[3] << 24;
    if (value && left > MAX_TEXT_SIZE)
        return REFUSE(why, "its text is larger than the limit of %d MiB", MAX_TEXT_SIZE >> 20);
    while (left) {
        const size_t size = MIN(left, sizeof bytes);
        if (!fread(bytes, size, 1, stream))
            return damaged(why);
        if (value)
            buffer_append(value, bytes, size);
        left -= size;
    }
    return !value || buffer_is_whole(value, why);
}

/* Gives the value of the earliest of `names` that the header has, with the type `wanted_type`. */
static bool find_attribute(FILE *stream, const char *const *names, size_t count,
                           const char *wanted_type, buffer *value, failure *why) {
    for (;;) {
        char name[NAME_SIZE], type[NAME_SIZE];
        TRY(read_name(stream, name, why));
        if (!*name)
            return true;
        TRY(read_name(stream, type, why));
        size_t rank = 0;
        while (rank < count && strcmp(name, names[rank]) != 0)
            rank++;
        const bool is_better = rank < count && !strcmp(type, wanted_type);
        if (is_better) {
            count = rank;
            buffer_truncate(value, 0);
        }
        TRY(read_value(stream, is_better ? value : NULL, why));
    }
}

bool read_exr_location(FILE *stream, buffer *text, failure *why) {
    static const char *const names[] = {EXR_LOCATION_ATTRIBUTE, "Fraktaler3", "KallesFraktaler2+",
                                        "KallesFraktaler2", "Fractadyne"};
    TRY(find_attribute(stream, names, COUNT_OF(names), "string", text, why));
    return text->size || REFUSE(why, "this EXR carries no parameters of a fractal");
}

bool read_exr_compression(FILE *stream, uint8_t *compression, failure *why) {
    static const char *const name = "compression";
    buffer value = {0};
    const bool ok = find_attribute(stream, &name, 1, name, &value, why);
    *compression = (uint8_t)*buffer_text(&value);
    buffer_free(&value);
    return ok;
}
