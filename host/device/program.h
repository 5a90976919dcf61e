/* From embedded source to a kernel: through the device's own list, then the cache, then a build. */
#pragma once

#include "base/reporter.h"
#include "device/device.h"

enum { MAX_FORMULA_TEXT = 12 << 10 };

/* Its source is the first file, the formula, the second file, and `text`. */
typedef struct {
    const char *files[2]; /* in cl/; the second may be NULL */
    const char *kernel_name;
    /* Integers and names only: a float's text would depend on the locale, and cost a build per
     * value. */
    char switches[480];
    const char *text; /* which may include other files; or NULL */
    char formula[MAX_FORMULA_TEXT];
} program_spec;

/* The device owns the result. A failed build's log goes to `log`. */
built_kernel *get_kernel(device *d, const program_spec *r, reporter *log, failure *why);
/* The same for two specs only if they give the same program. */
uint64_t program_identity(const program_spec *r);
/* Whether get_kernel() has no need to compile. */
bool is_kernel_built(const device *d, const program_spec *r);
/* Remembers, in the cache too, that the kernel has matched the reference. */
void record_pass(built_kernel *built);
