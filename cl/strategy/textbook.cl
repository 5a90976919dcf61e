/* The kernel that everybody writes first, as a baseline: one pixel a work-item, tested at every
 * step. It ignores the launch's budget. */

#define STRATEGY_ARGS uint /* the launch's first pixel */

#include "runtime/storage.cl"

INLINE void run_strategy(job *j, uint item, uint items, volatile local uint *shared) {
    const uint pixel = j->own + item;
    if (pixel >= j->launch.pixels)
        return;
    orbits o = start_orbits(pixel, j);
    uint steps = 0;
    for (; is_running(&o, j); steps++)
        set_remaining(&o, o.remaining - take_step(&o.now, o.c, o.remaining, &j->given));
    count_steps(&o, steps, steps, j);
    end_phase(ROUND_PHASE, j);
    scatter_results(&o, true, j);
    j->finished = 1;
}

#include "runtime/entry.cl"
