/* Where a contender's time goes. */
#pragma once

#include "results.h"

/* Fills in each row's `time_split`, from its time and its lane use. */
void split_times(result *rows, size_t count);
/* Appends a sentence on which losses set `slower` behind `faster`, if both have a split. */
void explain_gap(const result *faster, const result *slower, buffer *out);
const char *time_part_name(time_part part);
