/* Two figures of a report, which show where the contenders' time went. */
#pragma once

#include "page.h"

/* A stacked bar for each contender whose time has been split. */
void write_time_split(const trial_section *s, buffer *out);
/* The launches and transfers of each contender's last run. */
void write_timeline(const trial_section *s, buffer *out);
