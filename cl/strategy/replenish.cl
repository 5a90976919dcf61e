/* Short vectors with replenishment. Work-items persist, and a lane whose pixel has ended stores its
 * result and takes a new pixel from an atomic counter, so no lane waits for a slower one. */

#include "strategy/replenish.h"
#define STRATEGY_ARGS replenish_args

#include "runtime/storage.cl"

/* Pixels that have been taken from the counter, but not yet started. */
typedef struct {
    uint next, end;
} pixel_run;

#if CPU_SHAPE
#include "strategy/replenish_cpu.cl"
#else
#include "strategy/replenish_gpu.cl"
#endif

#include "runtime/entry.cl"
