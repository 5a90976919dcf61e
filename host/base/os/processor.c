#include "base/os/processor.h"

#include <stdatomic.h>
#include <stdint.h>

enum { IS_KNOWN = 1, HAS_FMA = 2, HAS_AVX2 = 4, HAS_AVX512 = 8 };

#ifdef __x86_64__
#include <cpuid.h>

/* The system must also save the wide registers when it switches threads. */
static bool saves_registers(uint32_t ecx, uint32_t wanted) {
    uint32_t saved = 0;
    if ((ecx & bit_OSXSAVE) && (ecx & bit_AVX))
        __asm__ volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
    return (saved & wanted) == wanted;
}

static uint32_t ask_processor(void) {
    enum { AVX_STATE = 0x06, AVX512_STATE = 0xe6 };
    const uint32_t avx512 = bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL;
    uint32_t eax = 0, ebx = 0, ecx = 0, edx = 0;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !saves_registers(ecx, AVX_STATE))
        return 0;
    const uint32_t fma = ecx & bit_FMA ? HAS_FMA : 0;
    const bool may_use_avx512 = saves_registers(ecx, AVX512_STATE);
    if (!__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx))
        return fma;
    return fma | (ebx & bit_AVX2 ? HAS_AVX2 : 0) |
           (may_use_avx512 && (ebx & avx512) == avx512 ? HAS_AVX512 : 0);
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

bool has_avx512(void) {
    return features() & HAS_AVX512;
}
