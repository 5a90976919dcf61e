/* Truth tables: views with the counts of some pixels, from direct iteration in arbitrary precision.
 * The first line has the view's options after a '#', and each other a column, a row and a count. */
#pragma once

#include "base/buffer.h"

void append_truth_options(const char *table, buffer *out);
/* Compares a field file with the table, and says in `log` what it found. */
bool matches_truth(const char *table, const char *field_path, buffer *log);
