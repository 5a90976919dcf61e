/* A program's source, put together from the files in cl/. */
#pragma once

#include "base/buffer.h"

/* -w, because PoCL prints warnings on standard error. */
#define BUILD_OPTIONS "-cl-std=CL1.2 -w"

enum { MAX_FORMULA_TEXT = 16 << 10, MAX_SWITCHES = 44 };

/* A macro that is defined at the top of a program. Values are only integers: a float's text would
 * depend on the locale, and each new value would cost a build. */
typedef struct {
    const char *name;
    uint32_t value;
} program_switch;

/* A program to build. Its source is, in order: the switches, the first file, the formula, the
 * second file, and `text`. */
typedef struct {
    const char *files[2]; /* in cl/; the second may be NULL */
    const char *kernel_name;
    program_switch switches[MAX_SWITCHES]; /* up to the first with no name */
    const char *text;                      /* more source, which may include other files; or NULL */
    char formula[MAX_FORMULA_TEXT];
    const char *routine; /* what follows that for a general formula; or NULL */
} program_spec;

/* Appends the complete source that the driver is given, with every #include resolved and every
 * switch defined. */
void write_program_source(const program_spec *spec, buffer *source);
/* A quick hash, which is the same for two specs only if they give the same program. */
uint64_t program_identity(const program_spec *spec);
/* Adds OpenCL C to a hash, without its comments and layout, so that only a change to the code makes
 * a cached build stale. */
uint64_t hash_code(uint64_t hash, const char *source);
