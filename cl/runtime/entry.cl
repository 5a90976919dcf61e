/* The kernel's entry point, which every strategy's file includes last. The strategy defines
 * run_strategy(), which is called once for each work-item, numbered `item` out of `items`. */

/* Adds to a 64-bit total held in two words, because 64-bit atomics are only an extension. */
INLINE void add_64(volatile global uint *total, ulong amount) {
    const uint low = (uint)amount, carry = atomic_add(&total[0], low) + low < low;
    atomic_add(&total[1], (uint)(amount >> 32) + carry);
}

INLINE void run_work_item(job *j, uint item, uint items, local void *shared) {
    run_strategy(j, item, items, shared);
    count_waiting(j);

    /* Each work-item reports only once a launch, so these atomics are not contended. */
    if (item == 0)
        atomic_inc(&j->counters->launches);
    if (j->finished)
        atomic_add(&j->counters->finished, j->finished);
    if (j->spent > j->launch.budget / 2)
        atomic_inc(&j->counters->busy);
#if COUNT_ISSUED
    add_64(j->counters->issued, (j->issued + j->issued_in_warp) * STEP_LENGTH);
    const ulong steps = (j->issued + j->issued_in_warp) / LANES * STEP_LENGTH;
    atomic_max(&j->counters->longest, (uint)min(steps, (ulong)UINT_MAX));
    add_64(j->counters->useful, j->useful * STEP_LENGTH);
#endif
}

#if CPU_SHAPE
/* PoCL copies a kernel's body into three launchers, so a body that is not inlined builds in a third
 * of the time. A copy of the job can live in registers. The GPU shape must do neither: its body has
 * barriers, and NVIDIA's compiler would keep each byte of the copy in a register of its own. */
static __attribute__((noinline)) void run_on_copy(const job *start, uint item, uint items,
                                                  local void *shared) {
    job j = *start;
    run_work_item(&j, item, items, shared);
}
#define run_work_item run_on_copy
#endif

#define AS_PARAMETER(name, source, mirrored, comparison, tolerance) , global float *name##_plane
#define AS_PLANE(name, source, mirrored, comparison, tolerance) name##_plane + launch.first_output,
#ifdef STRATEGY_ARGS
#define OWN_PARAMETER , const STRATEGY_ARGS own
#define OWN_MEMBER own,
#else
#define OWN_PARAMETER
#define OWN_MEMBER
#endif

kernel void iterate(const launch_args launch, const view_args view,
                    volatile global band_counters *counters, global vword *saved,
                    global const uint2 *list, global const void *table, global const ulong *handed,
                    global ulong *samples CHANNEL_TABLE(AS_PARAMETER), global float *upper_counts,
                    global packed_point *last_z, global const ulong *proofs OWN_PARAMETER) {
#ifdef GROUP_MEMORY
    local GROUP_MEMORY shared[1];
#else
    local uint shared[2];
#endif
    local uint warp_steps[COUNT_ISSUED ? MOST_WARPS * PHASE_COUNT : 1];
    job j = {launch,
             OWN_MEMBER{view, table, handed},
             counters,
             saved,
             samples + launch.first_output,
             {CHANNEL_TABLE(AS_PLANE) upper_counts + launch.first_output},
             last_z,
             proofs,
             list,
             .granted = slice_of(launch.budget),
             .last_pixel = NO_PIXEL,
             .warp_steps = warp_steps};
#if CPU_SHAPE
    /* PoCL's compiler crashes if this address is propagated into a function that is not inlined. */
    local void *volatile own_memory = shared;
#else
    local void *own_memory = shared;
#endif
    run_work_item(&j, (uint)get_global_id(0), (uint)get_global_size(0), own_memory);
}
