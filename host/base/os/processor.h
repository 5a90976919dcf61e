/* What an x86-64 processor can do beyond the baseline. Not every system's linker can choose among a
 * function's versions, so the callers do. */
#pragma once

#include <stdbool.h>

/* All are false on other processors. They are cheap enough for any loop. */
bool has_fma(void);
bool has_avx2(void);
/* With its byte, word, doubleword and shorter forms. */
bool has_avx512(void);

/* Compiles one function for these features, such as "avx2". */
#ifdef __x86_64__
#define FOR_TARGET(features) __attribute__((target(features)))
#else
#define FOR_TARGET(features)
#endif
