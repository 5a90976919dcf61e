#include "engine/opencl/device.h"

#include "base/os/system.h"

#include <stdlib.h>
#include <string.h>

enum { STAGING_SIZE = 4096 };

/* A lack of memory leaves the context sound. Any other error may not. */
static bool succeeded(device *d, cl_int code, const char *doing, failure *why) {
    if (cl_ok(code, doing, why))
        return true;
    if (why->status == ESC_ERROR_DEVICE)
        d->has_faulted = true;
    return false;
}

static cl_int open_queue(device_queue *q) {
    const device *d = q->device;
    cl_int code = CL_SUCCESS;
    q->queue = clCreateCommandQueue(d->context, d->id, CL_QUEUE_PROFILING_ENABLE, &code);
    if (code != CL_SUCCESS || !d->is_gpu || d->shares_memory)
        return code;
    q->pinned = clCreateBuffer(d->context, CL_MEM_ALLOC_HOST_PTR, STAGING_SIZE, NULL, &code);
    /* The buffer's initial contents do not matter, so the driver need not copy them. */
    if (code == CL_SUCCESS)
        q->staging =
            clEnqueueMapBuffer(q->queue, q->pinned, CL_TRUE, CL_MAP_WRITE_INVALIDATE_REGION, 0,
                               STAGING_SIZE, 0, NULL, NULL, &code);
    return code;
}

static void close_queue(device_queue *q) {
    if (q->staging) {
        clEnqueueUnmapMemObject(q->queue, q->pinned, q->staging, 0, NULL, NULL);
        clFinish(q->queue);
    }
    device_release(&q->pinned);
    if (q->queue)
        clReleaseCommandQueue(q->queue);
    q->staging = NULL;
    q->queue = NULL;
}

bool device_open(device *d, failure *why) {
    if (d->context)
        return true;
    const cl_context_properties properties[] = {CL_CONTEXT_PLATFORM,
                                                (cl_context_properties)d->platform_id, 0};
    cl_int code = CL_SUCCESS;
    d->openings++;
    d->context = clCreateContext(properties, 1, &d->id, NULL, NULL, &code);
    for (size_t i = 0; code == CL_SUCCESS && i < (d->is_gpu ? COUNT_OF(d->queues) : 1); i++) {
        d->queues[i].device = d;
        code = open_queue(&d->queues[i]);
    }
    if (code != CL_SUCCESS)
        device_close(d);
    return cl_ok(code, "opening the device", why);
}

void device_close(device *d) {
    while (d->kernels) {
        built_kernel *built = d->kernels;
        d->kernels = built->next;
        clReleaseKernel(built->kernel);
        clReleaseProgram(built->program);
        free(built);
    }
    for (size_t i = 0; i < COUNT_OF(d->queues); i++)
        close_queue(&d->queues[i]);
    if (d->context)
        clReleaseContext(d->context);
    d->has_faulted = false;
    d->context = NULL;
}

cl_mem device_allocate(device *d, size_t size, void *host, failure *why) {
    if (size > d->max_allocation) {
        (void)FAIL(why, ESC_ERROR_MEMORY,
                   "a buffer of %zu MiB is over the device's limit of %zu MiB", size >> 20,
                   (size_t)(d->max_allocation >> 20));
        return NULL;
    }
    cl_int code = CL_SUCCESS;
    const cl_mem_flags flags = CL_MEM_READ_WRITE | (host ? CL_MEM_USE_HOST_PTR : 0);
    cl_mem memory = clCreateBuffer(d->context, flags, size, host, &code);
    return succeeded(d, code, "allocating device memory", why) ? memory : NULL;
}

void device_release(cl_mem *memory) {
    if (*memory)
        clReleaseMemObject(*memory);
    *memory = NULL;
}

static void trace_transfer(const device_queue *q, const char *verb, size_t size, double start) {
    trace_span(trace_of(q->device->watcher), SPAN_TRANSFER, q->device->name, start, "%s %zu bytes",
               verb, size);
}

bool queue_write_at(device_queue *q, cl_mem to, size_t offset, const void *from, size_t size,
                    failure *why) {
    mutex_lock(&q->lock);
    const double start = now();
    const cl_int code =
        clEnqueueWriteBuffer(q->queue, to, CL_TRUE, offset, size, from, 0, NULL, NULL);
    trace_transfer(q, "write", size, start);
    mutex_unlock(&q->lock);
    return succeeded(q->device, code, "writing to the device", why);
}

bool queue_write(device_queue *q, cl_mem to, const void *from, size_t size, failure *why) {
    return queue_write_at(q, to, 0, from, size, why);
}

bool queue_share(device_queue *q, cl_mem memory, size_t size, failure *why) {
    cl_int code = CL_SUCCESS;
    mutex_lock(&q->lock);
    const double start = now();
    void *mapped =
        clEnqueueMapBuffer(q->queue, memory, CL_FALSE, CL_MAP_READ, 0, size, 0, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        code = clEnqueueUnmapMemObject(q->queue, memory, mapped, 0, NULL, NULL);
    const cl_int finished = clFinish(q->queue);
    trace_transfer(q, "read in place", size, start);
    mutex_unlock(&q->lock);
    return succeeded(q->device, code == CL_SUCCESS ? finished : code, "reading from the device",
                     why);
}

/* CL_COMPLETE, a positive value until then, or an error. */
static cl_int event_status(cl_event event) {
    cl_int status = CL_COMPLETE;
    const cl_int code =
        clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof status, &status, NULL);
    return code == CL_SUCCESS ? status : code;
}

static cl_int wait_for(device_queue *q, cl_event event, bool polls) {
    const cl_int code = polls ? clFlush(q->queue) : clWaitForEvents(1, &event);
    if (code != CL_SUCCESS)
        return code;
    const double start = now();
    cl_int status = event_status(event);
    /* Naps grow with the wait, so that they add a few percent to it at most. */
    for (; status > CL_COMPLETE; status = event_status(event))
        sleep_seconds(MIN((now() - start) / 32, 1e-3));
    return status;
}

/* No OpenCL call can end a kernel, so this tells the program, which may end itself. */
static void watch_for_timeout(device_queue *q, const launch *l, cl_event event) {
    const double start = now();
    clFlush(q->queue);
    while (event_status(event) > CL_COMPLETE && now() - start < l->timeout)
        sleep_seconds(MIN((now() - start) / 32, 1e-3));
    if (event_status(event) <= CL_COMPLETE)
        return;
    report(q->device->watcher, ESC_LOG_WARNING,
           "the kernel of %s never ends: one launch has run for %g s, which is all that "
           "--kernel-timeout allows",
           l->name, l->timeout);
    report_step(q->device->watcher, ESC_STAGE_ENDLESS, &(failure){0});
}

/* This blocks, as its kernel has already ended. NVIDIA's driver reads more than twice as fast by
 * itself as we could through pinned memory of our own. */
bool queue_read(device_queue *q, cl_mem from, void *to, size_t size, failure *why) {
    mutex_lock(&q->lock);
    const double start = now();
    const cl_int code = clEnqueueReadBuffer(q->queue, from, CL_TRUE, 0, size, to, 0, NULL, NULL);
    trace_transfer(q, "read", size, start);
    mutex_unlock(&q->lock);
    return succeeded(q->device, code, "reading from the device", why);
}

/* Leaves `seconds` as it is if the driver has no real clock: rusticl reports every launch as one
 * nanosecond. */
static cl_int event_seconds(const device *d, cl_event event, double *seconds) {
    cl_ulong start = 0, end = 0;
    cl_int code =
        clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_START, sizeof start, &start, NULL);
    if (code == CL_SUCCESS)
        code = clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_END, sizeof end, &end, NULL);
    *seconds =
        end > start + 1 ? (double)(end - start) * 1e-9 * MAX(d->rates.event_scale, 1) : *seconds;
    return code;
}

bool queue_launch(device_queue *q, const launch *l, double *seconds, failure *why) {
    assert(l->status_size <= STAGING_SIZE);
    cl_int code = CL_SUCCESS;
    mutex_lock(&q->lock);
    mutex_lock(&q->device->kernel_lock);
    for (cl_uint i = 0; i < l->argument_count && code == CL_SUCCESS; i++)
        code = clSetKernelArg(l->kernel, i, l->arguments[i].size, l->arguments[i].value);
    cl_event ran = NULL, copied = NULL;
    const double start = now();
    if (code == CL_SUCCESS)
        code = clEnqueueNDRangeKernel(q->queue, l->kernel, 1, NULL, &l->items, &l->group, 0, NULL,
                                      &ran);
    mutex_unlock(&q->device->kernel_lock);
    void *status = q->staging ? q->staging : l->status_copy;
    if (code == CL_SUCCESS && l->status)
        code = clEnqueueReadBuffer(q->queue, l->status, CL_FALSE, 0, l->status_size, status, 0,
                                   NULL, &copied);
    if (code == CL_SUCCESS && l->timeout > 0 && q->device->watcher)
        watch_for_timeout(q, l, ran);
    if (code == CL_SUCCESS && copied)
        code = wait_for(q, copied, l->polls);
    /* rusticl may call the copy complete before the kernel that it followed. */
    if (code == CL_SUCCESS)
        code = wait_for(q, ran, l->polls);
    *seconds = now() - start;
    trace_span(trace_of(q->device->watcher), SPAN_LAUNCH, q->device->name, start, "launch %s",
               l->name ? l->name : "a kernel");
    if (code == CL_SUCCESS && copied && q->staging)
        memcpy(l->status_copy, status, l->status_size);
    if (code == CL_SUCCESS)
        code = event_seconds(q->device, ran, seconds);
    else
        clFinish(q->queue); /* Nothing may still be writing to memory that the caller will free. */
    mutex_unlock(&q->lock);
    if (ran)
        clReleaseEvent(ran);
    if (copied)
        clReleaseEvent(copied);
    return succeeded(q->device, code, "running a kernel", why);
}
