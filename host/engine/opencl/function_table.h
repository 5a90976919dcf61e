/* The OpenCL functions that the library calls, beside clGetPlatformIDs(). Each row has a function's
 * type and name, an argument that belongs to its driver, and its parameters and arguments. */
#pragma once

#include "engine/opencl/opencl.h"

typedef void(CL_CALLBACK *context_callback)(const char *, const void *, size_t, void *);
typedef void(CL_CALLBACK *build_callback)(cl_program, void *);

#define ANSWER size_t size, void *value, size_t *used
#define EVENTS cl_uint count, const cl_event *list, cl_event *event

// clang-format off
#define OPENCL_FUNCTIONS(ROW) \
    ROW(cl_int, clGetPlatformInfo, platform, \
        (cl_platform_id platform, cl_platform_info what, ANSWER), \
        (platform, what, size, value, used)) \
    ROW(cl_int, clGetDeviceIDs, platform, \
        (cl_platform_id platform, cl_device_type type, cl_uint most, cl_device_id *ids, cl_uint *count), \
        (platform, type, most, ids, count)) \
    ROW(cl_int, clGetDeviceInfo, id, \
        (cl_device_id id, cl_device_info what, ANSWER), \
        (id, what, size, value, used)) \
    ROW(cl_context, clCreateContext, *ids, \
        (const cl_context_properties *how, cl_uint count, const cl_device_id *ids, context_callback notify, void *user, cl_int *code), \
        (how, count, ids, notify, user, code)) \
    ROW(cl_command_queue, clCreateCommandQueue, context, \
        (cl_context context, cl_device_id id, cl_command_queue_properties how, cl_int *code), \
        (context, id, how, code)) \
    ROW(cl_mem, clCreateBuffer, context, \
        (cl_context context, cl_mem_flags flags, size_t size, void *host, cl_int *code), \
        (context, flags, size, host, code)) \
    ROW(cl_program, clCreateProgramWithSource, context, \
        (cl_context context, cl_uint count, const char **texts, const size_t *sizes, cl_int *code), \
        (context, count, texts, sizes, code)) \
    ROW(cl_program, clCreateProgramWithBinary, context, \
        (cl_context context, cl_uint count, const cl_device_id *ids, const size_t *sizes, const unsigned char **bytes, cl_int *status, cl_int *code), \
        (context, count, ids, sizes, bytes, status, code)) \
    ROW(cl_int, clBuildProgram, program, \
        (cl_program program, cl_uint count, const cl_device_id *ids, const char *options, build_callback notify, void *user), \
        (program, count, ids, options, notify, user)) \
    ROW(cl_int, clGetProgramInfo, program, \
        (cl_program program, cl_program_info what, ANSWER), \
        (program, what, size, value, used)) \
    ROW(cl_int, clGetProgramBuildInfo, program, \
        (cl_program program, cl_device_id id, cl_program_build_info what, ANSWER), \
        (program, id, what, size, value, used)) \
    ROW(cl_kernel, clCreateKernel, program, \
        (cl_program program, const char *name, cl_int *code), \
        (program, name, code)) \
    ROW(cl_int, clGetKernelWorkGroupInfo, kernel, \
        (cl_kernel kernel, cl_device_id id, cl_kernel_work_group_info what, ANSWER), \
        (kernel, id, what, size, value, used)) \
    ROW(cl_int, clSetKernelArg, kernel, \
        (cl_kernel kernel, cl_uint index, size_t size, const void *value), \
        (kernel, index, size, value)) \
    ROW(cl_int, clEnqueueNDRangeKernel, queue, \
        (cl_command_queue queue, cl_kernel kernel, cl_uint dimensions, const size_t *offset, const size_t *items, const size_t *group, EVENTS), \
        (queue, kernel, dimensions, offset, items, group, count, list, event)) \
    ROW(cl_int, clEnqueueReadBuffer, queue, \
        (cl_command_queue queue, cl_mem from, cl_bool blocks, size_t at, size_t size, void *to, EVENTS), \
        (queue, from, blocks, at, size, to, count, list, event)) \
    ROW(cl_int, clEnqueueWriteBuffer, queue, \
        (cl_command_queue queue, cl_mem to, cl_bool blocks, size_t at, size_t size, const void *from, EVENTS), \
        (queue, to, blocks, at, size, from, count, list, event)) \
    ROW(void *, clEnqueueMapBuffer, queue, \
        (cl_command_queue queue, cl_mem memory, cl_bool blocks, cl_map_flags flags, size_t at, size_t size, EVENTS, cl_int *code), \
        (queue, memory, blocks, flags, at, size, count, list, event, code)) \
    ROW(cl_int, clEnqueueUnmapMemObject, queue, \
        (cl_command_queue queue, cl_mem memory, void *mapped, EVENTS), \
        (queue, memory, mapped, count, list, event)) \
    ROW(cl_int, clFlush, queue, (cl_command_queue queue), (queue)) \
    ROW(cl_int, clFinish, queue, (cl_command_queue queue), (queue)) \
    ROW(cl_int, clWaitForEvents, *list, (cl_uint count, const cl_event *list), (count, list)) \
    ROW(cl_int, clGetEventInfo, event, \
        (cl_event event, cl_event_info what, ANSWER), \
        (event, what, size, value, used)) \
    ROW(cl_int, clGetEventProfilingInfo, event, \
        (cl_event event, cl_profiling_info what, ANSWER), \
        (event, what, size, value, used)) \
    ROW(cl_int, clReleaseContext, context, (cl_context context), (context)) \
    ROW(cl_int, clReleaseCommandQueue, queue, (cl_command_queue queue), (queue)) \
    ROW(cl_int, clReleaseMemObject, memory, (cl_mem memory), (memory)) \
    ROW(cl_int, clReleaseProgram, program, (cl_program program), (program)) \
    ROW(cl_int, clReleaseKernel, kernel, (cl_kernel kernel), (kernel)) \
    ROW(cl_int, clReleaseEvent, event, (cl_event event), (event))
// clang-format on
