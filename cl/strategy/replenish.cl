/* Short vectors with replenishment. Work-items persist, and a lane whose pixel has ended stores its
 * result and takes a new pixel from an atomic counter, so no lane waits for a slower one. */

#include "strategy/replenish.h"
#define STRATEGY_ARGS replenish_args

#include "runtime/storage.cl"

/* Pixels that have been taken from the counter, but not yet started. */
typedef struct {
    uint next, end;
} pixel_run;

/* Returns the first of `amount` new pixels, or NO_PIXEL if none are left. The host makes the length
 * of a run a multiple of `amount`. An empty run past the band's end records that the counter has no
 * more pixels. */
INLINE uint take_pixels(pixel_run *run, uint amount, const job *j) {
    if (run->next == run->end && run->end < j->launch.pixels) {
        run->next = atomic_add(&j->counters->cursor, j->own.run);
        run->end = run->next + j->own.run;
    }
    if (run->next >= j->launch.pixels)
        return NO_PIXEL;
    run->next += amount;
    return run->next - amount;
}

#if CPU_SHAPE
#include "strategy/replenish_cpu.cl"
#else
#include "strategy/replenish_gpu.cl"
#endif

#include "runtime/entry.cl"
