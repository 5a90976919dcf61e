/* Compressing rows for a PNG. libpng deflates on one thread, which would take longer than the
 * iterating, so strips are deflated apart and joined into one stream. */
#pragma once

#include "base/buffer.h"
#include "codecs/row_source.h"

/* What is needed beside packed rows to join them to others. Only a PNG needs more than their size.
 */
typedef struct {
    uint64_t raw_size, packed_size;
    uint64_t adler;
} packed_rows;

/* Paints and deflates the rows on all processors, and appends the result to `out`. With
 * `has_words`, a pixel has 16 bits a part. */
bool deflate_rows(const row_source *source, bool has_words, buffer *out, packed_rows *summary,
                  failure *why);
void join_deflated(packed_rows *whole, const packed_rows *next);
