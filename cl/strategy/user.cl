/* The prelude to a user's own strategy, given with `bench --kernel`. docs/own-strategy.md lists all
 * that such a strategy may call. */

#define STRATEGY_ARGS uint /* steps in a round */

#include "runtime/group.cl"
#include "runtime/storage.cl"

/* Each work-item has eight numbers that persist from launch to launch, after its strip in the saved
 * state. Returns the address of one of them. */
INLINE global uint *saved_number(uint index, uint item, const job *j) {
    return (global uint *)(j->saved + (VECTORS * FIELDS + index) * j->launch.stride) + item;
}

/* Moves every running lane on by a round, or to its end. */
INLINE void advance(orbits *strip, job *j) {
    advance_lanes(strip, j->own, j);
}

/* Stores the ended strip that holds the pixels from `first` on, and counts them as finished. */
INLINE void finish_strip(const orbits *strip, uint first, job *j) {
    store_strip(strip, first, j);
    j->finished += pixels_in_strip(first, j);
}
