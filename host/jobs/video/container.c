#include "jobs/video/container.h"

#include <string.h>

static uint64_t big_endian(const uint8_t *bytes, size_t count) {
    uint64_t value = 0;
    for (size_t i = 0; i < count; i++)
        value = value << 8 | bytes[i];
    return value;
}

/* The file is a run of boxes, which each start with a size and a name. The index is written last.
 */
bool is_whole_mp4(const mapped_file *file) {
    enum { HEAD = 8, WIDE_HEAD = 16, HAS_WIDE_SIZE = 1 };
    bool has_index = false, has_frames = false;
    for (size_t at = 0; at < file->size;) {
        const uint8_t *box = file->bytes + at;
        const size_t left = file->size - at;
        TRY(left >= HEAD);
        uint64_t size = big_endian(box, 4);
        if (size == HAS_WIDE_SIZE && left >= WIDE_HEAD)
            size = big_endian(box + HEAD, 8);
        TRY(size >= HEAD && size <= left);
        has_index |= !memcmp(box + 4, "moov", 4);
        has_frames |= !memcmp(box + 4, "mdat", 4);
        at += size;
    }
    return has_index && has_frames;
}

/* Moves past an element, which is a name, a size and that many bytes. The size's leading zeros say
 * how many more bytes it takes itself. */
static bool skip_element(const mapped_file *file, size_t *at) {
    enum { NAME = 4, WIDEST_SIZE = 8 };
    TRY(file->size - *at >= NAME + WIDEST_SIZE);
    const uint8_t *bytes = file->bytes + *at + NAME;
    TRY(bytes[0]);
    size_t width = 1;
    while (!(bytes[0] >> (8 - width)))
        width++;
    const uint64_t size = big_endian(bytes, width) ^ UINT64_C(1) << 7 * width;
    *at += NAME + width;
    TRY(size <= file->size - *at);
    *at += size;
    return true;
}

/* The file is a header and one segment, whose size is filled in last. */
bool is_whole_matroska(const mapped_file *file) {
    size_t at = 0;
    TRY(skip_element(file, &at));
    TRY(skip_element(file, &at));
    return at == file->size;
}

/* The last frame ends with an empty block, and then comes the trailer. */
bool is_whole_gif(const mapped_file *file) {
    return file->size > 2 && !memcmp(file->bytes + file->size - 2, "\0;", 2);
}
