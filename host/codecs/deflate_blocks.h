/* Letting a deflate stream go on. libdeflate always ends its stream, and cannot be asked where its
 * last block lies. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { REOPENING_ROOM = 16 };

/* Unmarks the stream's last block, and adds an empty one that ends on a byte. Returns the new size.
 * The stream must be valid, and be followed by REOPENING_ROOM spare bytes. */
size_t reopen_deflate_stream(uint8_t *bytes, size_t size);
