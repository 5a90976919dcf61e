#include "markup.h"

#include "base/text.h"

#include <string.h>

/* Whatever `text` holds, it stays text, in an element or in a quoted attribute. */
static void append_escaped(buffer *out, const char *text) {
    for (size_t length = 0; *text; text += MAX(length, 1)) {
        length = utf8_length(text);
        /* XML has no way to write control characters, U+FFFE or U+FFFF. */
        const bool is_banned = ((uint8_t)*text < ' ' && *text != '\n') ||
                               starts_with(text, "\xef\xbf\xbe") ||
                               starts_with(text, "\xef\xbf\xbf");
        if (strchr("<>&\"'", *text))
            buffer_printf(out, "&#%d;", *text);
        else if (!is_banned)
            buffer_append(out, text, length);
    }
}

void append_element(buffer *out, const char *opening, const char *format, ...) {
    buffer text = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&text, format, values);
    va_end(values);
    buffer_printf(out, "<%s>", opening);
    append_escaped(out, buffer_text(&text));
    buffer_printf(out, "</%.*s>\n", (int)strcspn(opening, " "), opening);
    out->lacked_memory |= text.lacked_memory;
    buffer_free(&text);
}
