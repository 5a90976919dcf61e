/* What the text of a general formula's routine calls. */

#include "abi/perturbed_abi.h"

#define BITS_OF(value) AS(WORD, value)
#define REAL_OF(bits) AS(REAL, bits)
#define FMA fma
#define FLOOR floor
#define CONSTANT_TABLE constant
#define CONSTANT_ADDRESS constant
#include "arithmetic/instructions.h"

#include "arithmetic/channels.cl"
#if STATISTICS
#include "arithmetic/statistics.cl"
#endif

/* The formula's numbers and parameters, and all that follows from them alone. */
INLINE number constant_at(global const real *table, uint index) {
    return NUMBER((vreal)table[2 * index], (vreal)table[2 * index + 1]);
}

/* A strategy has several copies of its loop. For a long step they share one, which builds several
 * times as fast, and beside which a call costs a CPU nothing. */
#if CPU_SHAPE && !IS_SHORT_FORMULA
#define STEP_FUNCTION static __attribute__((noinline))
#else
#define STEP_FUNCTION INLINE
#endif
