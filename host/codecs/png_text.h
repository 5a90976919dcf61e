/* Finding the location that a PNG carries, ours or another program's. */
#pragma once

#include "base/buffer.h"

#include <stdio.h>

enum { PNG_SIGNATURE_SIZE = 8 };

bool is_png_signature(const char *bytes, size_t size);
/* Reads on from just after the signature. */
bool read_png_size(FILE *stream, uint32_t *width, uint32_t *height, failure *why);
/* Reads on from after the signature or the size. Pixels are skipped, so a poster opens at once. */
bool read_png_location(FILE *stream, buffer *text, failure *why);
