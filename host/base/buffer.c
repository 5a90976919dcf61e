#include "base/buffer.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

char *buffer_extend(buffer *b, size_t size) {
    b->lacked_memory = b->lacked_memory || size > SIZE_MAX / 4 - b->size;
    if (b->lacked_memory)
        return NULL;
    if (!b->data || b->size + size >= b->capacity) {
        const size_t capacity = MAX(b->size + size + 1, 2 * b->capacity);
        char *data = realloc(b->data, capacity);
        b->lacked_memory = !data;
        if (!data)
            return NULL;
        b->data = data;
        b->capacity = capacity;
    }
    b->size += size;
    b->data[b->size] = '\0';
    return b->data + b->size - size;
}

void buffer_append(buffer *b, const void *bytes, size_t size) {
    char *end = buffer_extend(b, size);
    if (end && size)
        memcpy(end, bytes, size);
}

void buffer_vprintf(buffer *b, const char *format, va_list values) {
    va_list again;
    va_copy(again, values);
    const size_t size = vformat_text(NULL, 0, format, values);
    char *end = buffer_extend(b, size);
    if (end)
        vformat_text(end, size + 1, format, again);
    va_end(again);
}

void buffer_printf(buffer *b, const char *format, ...) {
    va_list values;
    va_start(values, format);
    buffer_vprintf(b, format, values);
    va_end(values);
}

void buffer_truncate(buffer *b, size_t size) {
    if (b->data && size < b->size) {
        b->size = size;
        b->data[size] = '\0';
    }
}

bool buffer_is_whole(const buffer *b, failure *why) {
    return !b->lacked_memory || OUT_OF_MEMORY(why);
}

void buffer_free(buffer *b) {
    free(b->data);
    *b = (buffer){0};
}
