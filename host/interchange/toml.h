/* As much TOML as a location needs. Arrays and inline tables come whole, as text. */
#pragma once

#include "interchange/reading.h"

typedef struct {
    /* `key` is the whole dotted path, and `value` has no quotes or escapes. Both last only for the
     * call; `at` is in the text. A header [[name]] comes with an absent value. */
    bool (*visit)(void *user, span key, span value, const char *at);
    void *user;
} toml_visitor;

bool walk_toml(reading *r, toml_visitor visitor);
