/* Bytes that grow. Appending never fails at once: check with buffer_is_whole() at the end. */
#pragma once

#include "base/failure.h"

#include <stdarg.h>

typedef struct {
    char *data; /* always ends in a NUL that `size` does not count; NULL while empty */
    size_t size, capacity;
    bool lacked_memory; /* an allocation failed */
} buffer;

/* Adds `size` bytes for the caller to fill. Returns them, or NULL when out of memory. */
char *buffer_extend(buffer *b, size_t size);
void buffer_append(buffer *b, const void *bytes, size_t size);
/* Numbers come out with a decimal point, whatever the locale. */
PRINTF_LIKE(2, 3) void buffer_printf(buffer *b, const char *format, ...);
PRINTF_LIKE(2, 0) void buffer_vprintf(buffer *b, const char *format, va_list values);
void buffer_truncate(buffer *b, size_t size);
bool buffer_is_whole(const buffer *b, failure *why);
void buffer_free(buffer *b);

static inline const char *buffer_text(const buffer *b) {
    return b->data ? b->data : "";
}
