/* Text within HTML and SVG. */
#pragma once

#include "base/buffer.h"

/* <tag attributes>text</tag>, where `opening` is the tag and any attributes. */
PRINTF_LIKE(3, 4) void append_element(buffer *out, const char *opening, const char *format, ...);
