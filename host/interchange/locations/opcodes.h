/* Fraktaler 3's opcodes, which work on z and one spare register, to and from our formulas. */
#pragma once

#include "interchange/reading.h"

/* Appends one step, such as "abs(z)^2+c" for "absx absy sqr add". */
bool read_opcodes(span opcodes, buffer *out, failure *why);
/* Appends the opcodes of one step. False if there are none that do just what it does. */
bool write_opcodes(const formula *f, uint32_t phase, buffer *out);
/* Appends the opcodes that raise to a power of 2 or more, each followed by a space. */
void append_power_opcodes(buffer *out, uint32_t power);
