/* The device's limit, as a baseline: the budget's worth of steps, and nothing else. */

#include "runtime/storage.cl"

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    orbits strip[VECTORS];
    start_strip(strip, item * LANES, 0, j);
    state z[VECTORS];
#if UNCHECKED
    run_unchecked(z, strip, j->launch.budget & ~7u, j);
#else
    EACH_VECTOR (v)
        z[v] = strip[v].now;
    for (j->spent = 0; j->spent < (j->launch.budget & ~7u); j->spent++)
        EACH_VECTOR (v)
            take_step(&z[v], strip[v].c, 1, &j->given);
#endif
    EACH_VECTOR (v)
        strip[v].now = z[v];
    store_strip(strip, item * LANES, j); /* or the compiler would drop it all */
}

#include "runtime/entry.cl"
