/* A program's source, put together from the files in cl/. */
#pragma once

#include "base/buffer.h"

enum { MAX_FORMULA_TEXT = 16 << 10, MAX_SWITCHES = 32 };

/* Only integers: a float's text would depend on the locale, and each value would cost a build. */
typedef struct {
    const char *name;
    uint32_t value;
} program_switch;

/* Its source is the switches, the first file, the formula, the second file, and `text`. */
typedef struct {
    const char *files[2]; /* in cl/; the second may be NULL */
    const char *kernel_name;
    program_switch switches[MAX_SWITCHES]; /* up to the first with no name */
    const char *text;                      /* which may include other files; or NULL */
    char formula[MAX_FORMULA_TEXT];
} program_spec;

/* Appends all that the driver is given to compile. It needs no other file or switch. */
void write_program_source(const program_spec *spec, buffer *source);
/* The same for two specs only if they give the same program. It is quick. */
uint64_t program_identity(const program_spec *spec);
/* Adds OpenCL C to a hash, without its comments and layout, so that only a change to the code makes
 * a cached build stale. */
uint64_t hash_code(uint64_t hash, const char *source);
