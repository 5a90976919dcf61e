/* A baseline that measures the device's peak rate: it takes a budget's worth of steps, with no
 * escape tests and no refills. */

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
    store_strip(strip, item * LANES, j); /* Otherwise the compiler would drop the steps. */
}

#include "runtime/entry.cl"
