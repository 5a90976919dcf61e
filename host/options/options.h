/* A set of option values. They are checked when set, and kept as text, so no digit is lost. */
#pragma once

#include "options/option_table.h"

/* What the user sets outranks what a file says. */
typedef enum { FROM_FILE, FROM_USER } option_origin;

struct esc_options {
    char *values[OPTION_COUNT];
    option_origin origins[OPTION_COUNT];
};

void options_free(esc_options *options);
bool options_copy(esc_options *to, const esc_options *from, failure *why);
/* Every value in turn, each ended by a zero byte, for another process of the same build. */
void options_pack(const esc_options *options, buffer *out);
/* `*at` is the offset of such values in `bytes`, which ends with a zero byte, and moves past them.
 */
bool options_unpack(esc_options *to, const char *bytes, size_t size, size_t *at, failure *why);
/* Adds to --param or --fractint, which must be set, those items of `others` that it does not name.
 */
bool option_complete_list(esc_options *options, option_id id, const char *others, failure *why);
/* Sets each value of `from` as a file's. */
bool options_merge_file(esc_options *to, const esc_options *from, failure *why);

bool option_set(esc_options *options, option_id id, const char *value, option_origin origin,
                failure *why);
/* Sets options that our own tables write as "name=value name=value", as a file's. */
bool options_set_words(esc_options *options, const char *words, failure *why);
void option_unset(esc_options *options, option_id id);
/* Replaces a value with one that the library has worked out, whatever else is set. */
PRINTF_LIKE(4, 5)
bool option_resolve(esc_options *options, option_id id, failure *why, const char *format, ...);

/* These give the default where nothing is set. */
const char *option_text(const esc_options *options, option_id id);
/* One of the value's comma-separated parts, and all that follows it. */
const char *option_part(const esc_options *options, option_id id, size_t part);
double option_number(const esc_options *options, option_id id);
/* 0 for "auto". */
uint32_t option_integer(const esc_options *options, option_id id);
/* The same, for numbers that a double would round. */
uint64_t option_count(const esc_options *options, option_id id);
uint32_t option_choice(const esc_options *options, option_id id);
/* A bit for each choice that the value names. */
uint32_t option_choices(const esc_options *options, option_id id);
bool option_is_on(const esc_options *options, option_id id);
void option_size(const esc_options *options, uint32_t *width, uint32_t *height);

/* For an option whose default depends on the command. */
static inline const char *option_text_or(const esc_options *options, option_id id,
                                         const char *fallback) {
    return options->values[id] ? options->values[id] : fallback;
}

static inline bool option_is_set(const esc_options *options, option_id id) {
    return options->values[id] != NULL;
}
