#include "device/device.h"

#include "base/system.h"

#include <stdlib.h>

/* A lack of memory leaves the context sound. Any other error may not. */
static bool succeeded(device *d, cl_int code, const char *doing, failure *why) {
    if (cl_ok(code, doing, why))
        return true;
    if (why->status == ESC_ERROR_DEVICE)
        d->has_faulted = true;
    return false;
}

bool device_open(device *d, failure *why) {
    if (d->queue)
        return true;
    const cl_context_properties properties[] = {CL_CONTEXT_PLATFORM,
                                                (cl_context_properties)d->platform_id, 0};
    cl_int code = CL_SUCCESS;
    d->openings++;
    d->context = clCreateContext(properties, 1, &d->id, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        d->queue = clCreateCommandQueue(d->context, d->id, CL_QUEUE_PROFILING_ENABLE, &code);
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
    if (d->queue)
        clReleaseCommandQueue(d->queue);
    if (d->context)
        clReleaseContext(d->context);
    d->has_faulted = false;
    d->queue = NULL;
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

bool device_write(device *d, cl_mem to, const void *from, size_t size, failure *why) {
    pthread_mutex_lock(&d->queue_lock);
    const cl_int code = clEnqueueWriteBuffer(d->queue, to, CL_TRUE, 0, size, from, 0, NULL, NULL);
    pthread_mutex_unlock(&d->queue_lock);
    return succeeded(d, code, "writing to the device", why);
}

bool device_read(device *d, cl_mem from, void *to, size_t size, failure *why) {
    pthread_mutex_lock(&d->queue_lock);
    const cl_int code = clEnqueueReadBuffer(d->queue, from, CL_TRUE, 0, size, to, 0, NULL, NULL);
    pthread_mutex_unlock(&d->queue_lock);
    return succeeded(d, code, "reading from the device", why);
}

bool device_share(device *d, cl_mem memory, size_t size, failure *why) {
    cl_int code = CL_SUCCESS;
    pthread_mutex_lock(&d->queue_lock);
    void *mapped =
        clEnqueueMapBuffer(d->queue, memory, CL_FALSE, CL_MAP_READ, 0, size, 0, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        code = clEnqueueUnmapMemObject(d->queue, memory, mapped, 0, NULL, NULL);
    const cl_int finished = clFinish(d->queue);
    pthread_mutex_unlock(&d->queue_lock);
    return succeeded(d, code == CL_SUCCESS ? finished : code, "reading from the device", why);
}

/* CL_COMPLETE, a positive value until then, or an error. */
static cl_int event_status(cl_event event) {
    cl_int status = CL_COMPLETE;
    const cl_int code =
        clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof status, &status, NULL);
    return code == CL_SUCCESS ? status : code;
}

static cl_int wait_for(device *d, cl_event event, bool polls) {
    const cl_int code = polls ? clFlush(d->queue) : clWaitForEvents(1, &event);
    if (code != CL_SUCCESS)
        return code;
    const double start = now();
    cl_int status = event_status(event);
    /* Naps grow with the wait, so that they add a few percent to it at most. */
    for (; status > CL_COMPLETE; status = event_status(event))
        sleep_seconds(MIN((now() - start) / 32, 1e-3));
    return status;
}

/* Leaves `seconds` as it is if the driver has no clock: rusticl makes every launch a nanosecond. */
static cl_int event_seconds(cl_event event, double *seconds) {
    cl_ulong start = 0, end = 0;
    cl_int code =
        clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_START, sizeof start, &start, NULL);
    if (code == CL_SUCCESS)
        code = clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_END, sizeof end, &end, NULL);
    *seconds = end > start + 1 ? (double)(end - start) * 1e-9 : *seconds;
    return code;
}

bool device_launch(device *d, const launch *l, double *seconds, failure *why) {
    cl_int code = CL_SUCCESS;
    pthread_mutex_lock(&d->queue_lock);
    for (cl_uint i = 0; i < l->argument_count && code == CL_SUCCESS; i++)
        code = clSetKernelArg(l->kernel, i, l->arguments[i].size, l->arguments[i].value);
    cl_event ran = NULL, copied = NULL;
    const double start = now();
    if (code == CL_SUCCESS)
        code = clEnqueueNDRangeKernel(d->queue, l->kernel, 1, NULL, &l->items, &l->group, 0, NULL,
                                      &ran);
    if (code == CL_SUCCESS && l->status)
        code = clEnqueueReadBuffer(d->queue, l->status, CL_FALSE, 0, l->status_size, l->status_copy,
                                   0, NULL, &copied);
    if (code == CL_SUCCESS && copied)
        code = wait_for(d, copied, l->polls);
    /* rusticl may call the copy complete before the kernel that it followed. */
    if (code == CL_SUCCESS)
        code = wait_for(d, ran, l->polls);
    *seconds = now() - start;
    if (code == CL_SUCCESS)
        code = event_seconds(ran, seconds);
    else
        clFinish(d->queue); /* Nothing may still be writing to memory that the caller will free. */
    pthread_mutex_unlock(&d->queue_lock);
    if (ran)
        clReleaseEvent(ran);
    if (copied)
        clReleaseEvent(copied);
    return succeeded(d, code, "running a kernel", why);
}
