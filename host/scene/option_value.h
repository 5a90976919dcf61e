/* Checking the text of an option's value. */
#pragma once

#include "base/buffer.h"
#include "scene/option_table.h"

/* Appends the value's plain spelling to `clean`, or says what the option accepts. */
bool clean_value(option_id id, const char *value, buffer *clean, failure *why);
/* The place of `word` among "a|b|c", or -1. */
int choice_index(const char *choices, const char *word);
