/* A key that a reader does not know may be another program's word for the view, the limit or the
 * formula. Drawing a default in its place would give the wrong picture. */
#pragma once

#include "interchange/reading.h"

/* Notes the key, with a warning, if it is such a word. Of a dotted key, only the last part counts.
 * `value` may be absent. */
void suspect_key(reading *r, span key, span value, const char *at);
/* The same, but any other key gets a warning. It is for formats whose every key we know. */
void ignore_unknown_key(reading *r, span key, span value, const char *at);
/* Warns if the file lacks a key that its program always writes, as it may be misspelt. */
void expect_given(reading *r, option_id id, const char *key);
/* After reading: fails if a suspect stands for something that no known key gave. */
bool check_suspects(reading *r, const char *format);
