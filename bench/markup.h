/* Text within HTML and SVG. */
#pragma once

#include "base/buffer.h"

/* Whatever `text` holds, it stays text, in an element or in a quoted attribute. */
void append_escaped(buffer *out, const char *text);
/* <tag attributes>text</tag>, where `opening` is the tag and any attributes. */
PRINTF_LIKE(3, 4) void append_element(buffer *out, const char *opening, const char *format, ...);
