#include "base/failure.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void record_failure(failure *why, esc_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vformat_text(why->message, sizeof why->message, format, arguments);
    va_end(arguments);
    make_printable(why->message, false);
    why->status = status;
}

void prefix_failure(failure *why, const char *format, ...) {
    char prefix[sizeof why->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vformat_text(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    const failure cause = *why;
    record_failure(why, cause.status, "%s: %s", prefix, cause.message);
}

void *allocate(size_t count, size_t size, failure *why) {
    void *memory = calloc(MAX(count, 1), size);
    if (!memory)
        (void)OUT_OF_MEMORY(why);
    return memory;
}

char *copy_string(const char *string, failure *why) {
    char *copy = strdup(string);
    if (!copy)
        (void)OUT_OF_MEMORY(why);
    return copy;
}
