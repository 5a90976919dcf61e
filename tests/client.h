/* A program that embeds the library, as the tests of faults and of embedding need one. */
#pragma once

#include "support.h"

typedef struct {
    esc_status status;
    char error[1024], warnings[4096];
} call_result;

typedef esc_status library_call(esc_context *context, const esc_options *options);

/* With options written as "name=value name=value". Any thread may call these. */
call_result call_in(esc_context *context, library_call *call, const char *words);
/* The same in a context of its own. */
PRINTF_LIKE(2, 3) call_result call_library(library_call *call, const char *format, ...);

/* Whether two field files hold the same counts. */
bool have_same_counts(const char *path, const char *other);
