/* A layer between the library and the real OpenCL driver, which misbehaves on request. The linker
 * sends every call of the library through it. */
#pragma once

#include "engine/opencl/opencl.h"

#include <stdatomic.h>

typedef enum {
    RESULTS_RIGHT,
    RESULTS_WRONG,        /* one count in each band is off */
    RESULTS_NEVER_FINISH, /* no pixel is ever reported done */
    RESULTS_NOT_RUN,      /* launches are accepted, and dropped */
} result_fault;

typedef struct {
    /* The call with this number, from 1, fails with `error`. With `is_lost`, so do all after it. */
    uint32_t failing_call;
    cl_int error;
    bool is_lost;

    bool has_no_device;
    bool poses_as_gpu;       /* a discrete one, whose results must be copied */
    cl_uint group_of_one;    /* the query, of a device or a kernel, that reports that limit */
    size_t allocation_limit; /* that the device reports, and keeps to */
    size_t memory_limit;     /* that it does not report: a launch fails if buffers exceed it */
    /* With these, time stands still but for the kernel that measures rates. A step of that takes so
     * many nanoseconds in floats and in doubles, and events count in ticks of so many. */
    cl_ulong float_step, double_step, clock_tick;
    /* With this, time stands still but for the kernel that iterates, whose budget takes so many
     * nanoseconds a step. From the sixth launch on, spells of `busy_spell` launches in which each
     * waits for `wait` nanoseconds take turns with spells in which none does. */
    cl_ulong budget_step, wait;
    uint32_t busy_spell;
    bool events_include_wait;
    cl_ulong local_memory; /* that the device reports, if not 0 */

    const char *source, *miscompiled_as; /* a part of each kernel's text, and what replaces it */

    /* These concern only devices with `victim` in their names, after so many launches. */
    const char *victim;
    uint32_t good_launches;
    result_fault results;
    bool victim_is_lost, victim_lacks_fp64;
} faults;

typedef struct {
    atomic_uint calls, victim_launches;
    atomic_bool has_launched;
    _Atomic(cl_command_queue) first_queue;
    atomic_uint other_queue_launches;
    atomic_uint paced_launches;
    _Atomic cl_ulong modelled_time; /* in nanoseconds */
    atomic_size_t most_local_bytes; /* of any kernel that was launched */
    atomic_uint miscompilations;
    atomic_uint refusals;    /* of memory */
    atomic_int live_objects; /* made, less those released */
    atomic_size_t live_bytes;
} fault_tally;

extern fault_tally tally;

/* Also zeroes the tally. */
void inject_faults(faults wanted);
