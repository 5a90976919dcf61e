/* What cl/arithmetic/instructions.h needs, for a "vector" of one lane on the host. Included after
 * defining `real`, WORD_BITS, FMA and PAIRS. */
#pragma once

#include "abi/general_abi.h"
#include "engine/reference/number.h"

#if WORD_BITS == 64
typedef uint64_t vword;
#define FLOOR floor
#define FRACTION_BITS 52
#define EXPONENT_BIAS 1023
#else
typedef uint32_t vword;
#define FLOOR floorf
#define FRACTION_BITS 23
#define EXPONENT_BIAS 127
#endif
typedef real vreal;
typedef int vmask;

#define INLINE ALWAYS_INLINE
#define CONSTANT_TABLE static const
#define CONSTANT_ADDRESS const
// NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is a name to declare.
#define EACH_INDEX(i, count) for (uint32_t i = 0; i < (count); i++)
#define HIGH(a) (a).high
#define LOW(a) (PAIRS ? (a).low : 0)
#define NUMBER(high, low) ((number){high, PAIRS ? (low) : 0})
#define BITS_OF bits_of_real
#define REAL_OF real_of_bits

INLINE vword bits_of_real(real value) {
    vword bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

INLINE real real_of_bits(vword bits) {
    real value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

INLINE real rounded_product(real a, real b) {
    return FMA(a, b, 0);
}

INLINE number choose_number(vmask mask, number yes, number no) {
    return mask ? yes : no;
}

#include "arithmetic/instructions.h"
