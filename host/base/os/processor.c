#include "base/os/processor.h"

#include <stdatomic.h>
#include <stdint.h>

enum { IS_KNOWN = 1, HAS_FMA = 2, HAS_AVX2 = 4 };

#ifdef __x86_64__
#include <cpuid.h>

/* The system must also save the wide registers when it switches threads. */
static bool may_use_avx(uint32_t ecx) {
    enum { SSE_AND_AVX_STATE = 6 };
    uint32_t saved = 0;
    if ((ecx & bit_OSXSAVE) && (ecx & bit_AVX))
        __asm__ volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
    return (saved & SSE_AND_AVX_STATE) == SSE_AND_AVX_STATE;
}

static uint32_t ask_processor(void) {
    uint32_t eax = 0, ebx = 0, ecx = 0, edx = 0;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !may_use_avx(ecx))
        return 0;
    const uint32_t fma = ecx & bit_FMA ? HAS_FMA : 0;
    const bool has_leaf = __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx);
    return fma | (has_leaf && (ebx & bit_AVX2) ? HAS_AVX2 : 0);
}
#else
static uint32_t ask_processor(void) {
    return 0;
}
#endif

/* Asking takes microseconds in a virtual machine, and the answer never changes. */
static uint32_t features(void) {
    static _Atomic uint32_t known;
    if (!known)
        known = ask_processor() | IS_KNOWN;
    return known;
}

bool has_fma(void) {
    return features() & HAS_FMA;
}

bool has_avx2(void) {
    return features() & HAS_AVX2;
}
