/* The text layer that every reader shares: from a file as people save it, to one plain form. */
#pragma once

#include "base/buffer.h"
#include "base/text.h"

/* Takes UTF-8, UTF-16, UTF-32 or Latin-1, with or without a byte-order mark, and any line endings.
 * Gives UTF-8 in which every line ends in LF and has no blanks before that, blanks and minus signs
 * are ASCII, and long numbers are not wrapped. `joins` gets the offset in `text`, as a size_t, of
 * each line that was joined to the one before it. */
bool decode_text(const char *bytes, size_t size, buffer *text, buffer *joins, failure *why);
