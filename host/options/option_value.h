/* Checking the text of an option's value. */
#pragma once

#include "base/buffer.h"
#include "options/option_table.h"

/* Appends the value's plain spelling to `clean`, or says what the option accepts. */
bool clean_value(option_id id, const char *value, buffer *clean, failure *why);
/* The place of `word` among "a|b|c", or -1. */
int choice_index(const char *choices, const char *word);
/* A bit for each of the comma-separated words; 0 if one is not among the choices. */
uint32_t choice_bits(const char *choices, const char *words);
