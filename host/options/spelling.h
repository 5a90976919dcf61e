/* Other ways in which people write an option's value. */
#pragma once

#include "base/buffer.h"
#include "options/option_table.h"

/* Rewrites `value` in the option's own syntax, if it is written in one of those ways. */
void respell_value(option_id id, buffer *value);
