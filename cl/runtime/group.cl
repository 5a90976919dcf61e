/* Collective operations of a work-group. Every work-item of the group must make each call. In the
 * CPU shape a group is one work-item, so no barrier is needed. */

/* Reserves `amount` consecutive numbers from a counter, with one global atomic for the group. */
INLINE uint reserve(volatile global uint *counter, uint amount, volatile local uint *shared) {
#if CPU_SHAPE
    return atomic_add(counter, amount);
#else
    const bool leads = get_local_id(0) == 0;
    if (leads)
        shared[0] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    const uint within_group = atomic_add(&shared[0], amount);
    barrier(CLK_LOCAL_MEM_FENCE);
    if (leads)
        shared[1] = atomic_add(counter, shared[0]);
    barrier(CLK_LOCAL_MEM_FENCE);
    return shared[1] + within_group;
#endif
}

INLINE uint group_max(uint value, volatile local uint *shared) {
#if CPU_SHAPE
    return value;
#else
    if (get_local_id(0) == 0)
        shared[0] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    atomic_max(&shared[0], value);
    barrier(CLK_LOCAL_MEM_FENCE);
    const uint most = shared[0];
    barrier(CLK_LOCAL_MEM_FENCE);
    return most;
#endif
}
