#include "fault_layer.h"

#include "abi/abi.h"
#include "base/buffer.h"

#include <string.h>
#include <time.h>

fault_tally tally;
static faults now;

/* In nanoseconds, as faults.float_step has it. */
static _Atomic cl_ulong modelled_time, last_launch;
static _Atomic cl_uint rate_arguments[2]; /* the kind of step, and how many */

void inject_faults(faults wanted) {
    now = wanted;
    tally = (fault_tally){0};
}

static cl_int next_fault(void) {
    const uint32_t call = ++tally.calls, first = now.failing_call;
    return first && (call == first || (now.is_lost && call > first)) ? now.error : CL_SUCCESS;
}

/* Declares the driver's function, and starts the definition of ours. */
#define REAL(name) __real_##name
#define LAYER(type, name, parameters) \
    __typeof__(name) REAL(name);      \
    type __wrap_##name parameters

#define FAIL_IF_DUE()                      \
    do {                                   \
        const cl_int fault = next_fault(); \
        if (fault)                         \
            return fault;                  \
    } while (0)

/* `arguments` brings its own brackets. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define PASS_ON(name, parameters, arguments) \
    LAYER(cl_int, name, parameters) {        \
        FAIL_IF_DUE();                       \
        return REAL(name) arguments;         \
    }

/* A wait that fails still waits: a lost device writes no more. */
#define WAIT(name, parameters, arguments)                               \
    LAYER(cl_int, name, parameters) {                                   \
        const cl_int code = REAL(name) arguments, fault = next_fault(); \
        return fault ? fault : code;                                    \
    }

static bool refuses(cl_int fault, cl_int *code) {
    if (fault && code)
        *code = fault;
    return fault;
}

#define CREATE(type, name, parameters, arguments)                              \
    LAYER(type, name, parameters) {                                            \
        type made = refuses(next_fault(), code) ? NULL : REAL(name) arguments; \
        tally.live_objects += made != NULL;                                    \
        return made;                                                           \
    }

// NOLINTEND(bugprone-macro-parentheses)

#define RELEASE(name, type)              \
    LAYER(cl_int, name, (type object)) { \
        tally.live_objects--;            \
        REAL(name)(object);              \
        return next_fault();             \
    }

#define ANSWER size_t size, void *value, size_t *used
#define EVENTS cl_uint count, const cl_event *list, cl_event *event

// clang-format off
PASS_ON(clGetPlatformInfo, (cl_platform_id id, cl_uint what, ANSWER), (id, what, size, value, used))
PASS_ON(clGetProgramInfo, (cl_program p, cl_uint what, ANSWER), (p, what, size, value, used))
PASS_ON(clGetProgramBuildInfo, (cl_program p, cl_device_id d, cl_uint what, ANSWER), (p, d, what, size, value, used))
PASS_ON(clGetEventInfo, (cl_event e, cl_uint what, ANSWER), (e, what, size, value, used))
PASS_ON(clFlush, (cl_command_queue q), (q))
PASS_ON(clBuildProgram, (cl_program p, cl_uint n, const cl_device_id *d, const char *options, void (*done)(cl_program, void *), void *user),
        (p, n, d, options, done, user))
PASS_ON(clEnqueueWriteBuffer, (cl_command_queue q, cl_mem m, cl_bool blocks, size_t at, size_t size, const void *from, EVENTS),
        (q, m, blocks, at, size, from, count, list, event))

WAIT(clFinish, (cl_command_queue q), (q))
WAIT(clWaitForEvents, (cl_uint count, const cl_event *list), (count, list))
WAIT(clEnqueueUnmapMemObject, (cl_command_queue q, cl_mem m, void *mapped, EVENTS), (q, m, mapped, count, list, event))

CREATE(cl_context, clCreateContext, (const cl_context_properties *p, cl_uint n, const cl_device_id *d,
       void (*notify)(const char *, const void *, size_t, void *), void *user, cl_int *code), (p, n, d, notify, user, code))
CREATE(cl_command_queue, clCreateCommandQueue, (cl_context c, cl_device_id d, cl_bitfield how, cl_int *code), (c, d, how, code))
CREATE(cl_program, clCreateProgramWithBinary, (cl_context c, cl_uint n, const cl_device_id *d, const size_t *sizes,
       const unsigned char **bytes, cl_int *status, cl_int *code), (c, n, d, sizes, bytes, status, code))
CREATE(cl_kernel, clCreateKernel, (cl_program p, const char *name, cl_int *code), (p, name, code))

RELEASE(clReleaseContext, cl_context)
RELEASE(clReleaseCommandQueue, cl_command_queue)
RELEASE(clReleaseProgram, cl_program)
RELEASE(clReleaseKernel, cl_kernel)
RELEASE(clReleaseEvent, cl_event)
// clang-format on

LAYER(cl_program, clCreateProgramWithSource,
      (cl_context c, cl_uint n, const char **texts, const size_t *sizes, cl_int *code)) {
    buffer whole = {0}, changed = {0};
    for (cl_uint i = 0; i < n; i++)
        buffer_append(&whole, texts[i], sizes && sizes[i] ? sizes[i] : strlen(texts[i]));
    const char *text = buffer_text(&whole), *part = now.source ? strstr(text, now.source) : NULL;
    if (part) {
        buffer_printf(&changed, "%.*s%s%s", (int)(part - text), text, now.miscompiled_as,
                      part + strlen(now.source));
        text = changed.data;
        tally.miscompilations++;
    }
    cl_program made = refuses(next_fault(), code)
                          ? NULL
                          : REAL(clCreateProgramWithSource)(c, 1, &text, NULL, code);
    tally.live_objects += made != NULL;
    buffer_free(&whole);
    buffer_free(&changed);
    return made;
}

LAYER(cl_int, clGetEventProfilingInfo, (cl_event e, cl_uint what, ANSWER)) {
    FAIL_IF_DUE();
    const cl_int code = REAL(clGetEventProfilingInfo)(e, what, size, value, used);
    if (now.float_step || now.budget_step)
        *(cl_ulong *)value =
            what == CL_PROFILING_COMMAND_END ? last_launch / MAX(now.clock_tick, 1) : 0;
    return code;
}

static void model_launch(const launch_args *args) {
    const uint32_t number = tally.paced_launches++, first_busy = 5;
    const bool waits = number >= first_busy && (number - first_busy) / now.busy_spell % 2 == 0;
    const cl_ulong work = 10000 + args->budget * now.budget_step, wait = waits ? now.wait : 0;
    last_launch = work + (now.events_include_wait ? wait : 0);
    modelled_time += work + wait;
    tally.modelled_time += work + wait;
}

LAYER(cl_int, clSetKernelArg, (cl_kernel k, cl_uint index, size_t size, const void *value)) {
    FAIL_IF_DUE();
    if (now.budget_step && index == 0 && size == sizeof(launch_args))
        model_launch(value);
    if (index < 2 && size == sizeof(cl_uint))
        rate_arguments[index] = *(const cl_uint *)value;
    if (index == 1 && size == sizeof(cl_uint)) {
        const bool is_in_doubles = rate_arguments[0] == 2;
        last_launch =
            10000 + rate_arguments[1] * (is_in_doubles ? now.double_step : now.float_step);
        modelled_time += last_launch;
    }
    return REAL(clSetKernelArg)(k, index, size, value);
}

LAYER(int, clock_gettime, (clockid_t clock, struct timespec *time)) {
    if (!now.float_step && !now.budget_step)
        return REAL(clock_gettime)(clock, time);
    *time =
        (struct timespec){(time_t)(modelled_time / 1000000000), (long)(modelled_time % 1000000000)};
    return 0;
}

LAYER(cl_int, clGetDeviceIDs,
      (cl_platform_id platform, cl_device_type type, cl_uint most, cl_device_id *ids,
       cl_uint *count)) {
    FAIL_IF_DUE();
    return now.has_no_device ? CL_DEVICE_NOT_FOUND
                             : REAL(clGetDeviceIDs)(platform, type, most, ids, count);
}

LAYER(cl_int, clGetDeviceInfo, (cl_device_id id, cl_uint what, ANSWER)) {
    FAIL_IF_DUE();
    const cl_int code = REAL(clGetDeviceInfo)(id, what, size, value, used);
    if (what == CL_DEVICE_MAX_MEM_ALLOC_SIZE && now.allocation_limit)
        *(cl_ulong *)value = now.allocation_limit;
    if (what == CL_DEVICE_LOCAL_MEM_SIZE && now.local_memory)
        *(cl_ulong *)value = now.local_memory;
    if (what == now.group_of_one)
        *(size_t *)value = 1;
    char name[256] = "";
    REAL(clGetDeviceInfo)(id, CL_DEVICE_NAME, sizeof name, name, NULL);
    if (what == CL_DEVICE_DOUBLE_FP_CONFIG && now.victim_lacks_fp64 && strstr(name, now.victim))
        *(cl_bitfield *)value = 0;
    if (what == CL_DEVICE_TYPE && now.poses_as_gpu)
        *(cl_device_type *)value = CL_DEVICE_TYPE_GPU;
    if (what == CL_DEVICE_HOST_UNIFIED_MEMORY && now.poses_as_gpu)
        *(cl_bool *)value = CL_FALSE;
    return code;
}

LAYER(cl_int, clGetKernelWorkGroupInfo, (cl_kernel k, cl_device_id d, cl_uint what, ANSWER)) {
    FAIL_IF_DUE();
    const cl_int code = REAL(clGetKernelWorkGroupInfo)(k, d, what, size, value, used);
    if (what == now.group_of_one)
        *(size_t *)value = 1;
    return code;
}

LAYER(cl_mem, clCreateBuffer,
      (cl_context c, cl_mem_flags flags, size_t size, void *host, cl_int *code)) {
    const bool is_too_large = now.allocation_limit && size > now.allocation_limit;
    cl_mem made = refuses(is_too_large ? CL_INVALID_BUFFER_SIZE : next_fault(), code)
                      ? NULL
                      : REAL(clCreateBuffer)(c, flags, size, host, code);
    tally.live_objects += made != NULL;
    tally.live_bytes += made ? size : 0;
    return made;
}

LAYER(cl_int, clReleaseMemObject, (cl_mem memory)) {
    size_t size = 0;
    clGetMemObjectInfo(memory, CL_MEM_SIZE, sizeof size, &size, NULL);
    tally.live_objects--;
    tally.live_bytes -= size;
    REAL(clReleaseMemObject)(memory);
    return next_fault();
}

static bool is_victim(cl_command_queue queue) {
    cl_device_id id = NULL;
    char name[256] = "";
    clGetCommandQueueInfo(queue, CL_QUEUE_DEVICE, sizeof(cl_device_id), &id, NULL);
    REAL(clGetDeviceInfo)(id, CL_DEVICE_NAME, sizeof name, name, NULL);
    return now.victim && strstr(name, now.victim);
}

static bool suffers(cl_command_queue queue, result_fault fault) {
    return now.results == fault && is_victim(queue) && tally.victim_launches > now.good_launches;
}

LAYER(cl_int, clEnqueueNDRangeKernel,
      (cl_command_queue queue, cl_kernel kernel, cl_uint dimensions, const size_t *offset,
       const size_t *items, const size_t *group, EVENTS)) {
    FAIL_IF_DUE();
    tally.has_launched = true;
    cl_ulong local_bytes = 0;
    if (now.local_memory)
        REAL(clGetKernelWorkGroupInfo)
    (kernel, NULL, CL_KERNEL_LOCAL_MEM_SIZE, sizeof local_bytes, &local_bytes, NULL);
    tally.most_local_bytes = MAX(tally.most_local_bytes, local_bytes);
    cl_command_queue first = NULL;
    if (!atomic_compare_exchange_strong(&tally.first_queue, &first, queue))
        tally.other_queue_launches += first != queue;
    if (is_victim(queue) && ++tally.victim_launches > now.good_launches && now.victim_is_lost)
        return CL_OUT_OF_RESOURCES;
    if (now.group_of_one && *group > 1)
        return CL_INVALID_WORK_GROUP_SIZE;
    if (now.memory_limit && tally.live_bytes > now.memory_limit) {
        tally.refusals++;
        return CL_MEM_OBJECT_ALLOCATION_FAILURE;
    }
    const cl_int code = suffers(queue, RESULTS_NOT_RUN)
                            ? clEnqueueMarkerWithWaitList(queue, count, list, event)
                            : REAL(clEnqueueNDRangeKernel)(queue, kernel, dimensions, offset, items,
                                                           group, count, list, event);
    tally.live_objects += !code && event;
    return code;
}

static void spoil(cl_command_queue queue, void *bytes, size_t size) {
    if (size == sizeof(band_counters) && suffers(queue, RESULTS_NEVER_FINISH))
        ((band_counters *)bytes)->finished = 0;
    if (size != sizeof(band_counters) && suffers(queue, RESULTS_WRONG))
        ((uint64_t *)bytes)[size / sizeof(uint64_t) / 2] += 1 + (UINT64_C(1) << 50);
}

LAYER(cl_int, clEnqueueReadBuffer,
      (cl_command_queue queue, cl_mem from, cl_bool blocks, size_t at, size_t size, void *to,
       EVENTS)) {
    FAIL_IF_DUE();
    const cl_int code = REAL(clEnqueueReadBuffer)(queue, from, blocks || now.results, at, size, to,
                                                  count, list, event);
    tally.live_objects += !code && event;
    spoil(queue, to, size);
    return code;
}

LAYER(void *, clEnqueueMapBuffer,
      (cl_command_queue queue, cl_mem memory, cl_bool blocks, cl_map_flags flags, size_t at,
       size_t size, EVENTS, cl_int *code)) {
    void *mapped = refuses(next_fault(), code)
                       ? NULL
                       : REAL(clEnqueueMapBuffer)(queue, memory, blocks || now.results, flags, at,
                                                  size, count, list, event, code);
    if (mapped)
        spoil(queue, mapped, size);
    return mapped;
}
