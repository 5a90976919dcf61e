#include "engine/opencl/program.h"

#include "base/cache.h"
#include "base/os/system.h"
#include "base/text.h"
#include "engine/opencl/builder.h"

#include <stdlib.h>
#include <string.h>

static const char options[] = BUILD_OPTIONS;

static cl_program load_cached(const device *d, uint64_t key, bool *has_passed) {
    buffer binary = {0};
    cl_program program = NULL;
    if (cache_load(CACHE_OF_DEVICES, key, &binary, has_passed)) {
        const unsigned char *bytes = (const unsigned char *)binary.data;
        program =
            clCreateProgramWithBinary(d->context, 1, &d->id, &binary.size, &bytes, NULL, NULL);
    }
    buffer_free(&binary);
    if (program && clBuildProgram(program, 1, &d->id, options, NULL, NULL) != CL_SUCCESS) {
        clReleaseProgram(program);
        return NULL;
    }
    return program;
}

static void store_cached(const built_kernel *built) {
    cl_program program = built->program;
    size_t size = 0;
    if (clGetProgramInfo(program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL) || !size)
        return;
    unsigned char *binary = malloc(size);
    if (binary && !clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof binary, &binary, NULL))
        cache_store(CACHE_OF_DEVICES, built->key, binary, size, built->has_passed);
    free(binary);
}

static void report_build_log(const device *d, cl_program program, reporter *log) {
    size_t size = 0;
    clGetProgramBuildInfo(program, d->id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *text = calloc(size + 1, 1);
    if (text)
        clGetProgramBuildInfo(program, d->id, CL_PROGRAM_BUILD_LOG, size, text, NULL);
    report(log, ESC_LOG_DETAIL, "build options: %s\n%s", options, text ? text : "");
    free(text);
}

static cl_program compile(device *d, const char *source, reporter *log, failure *why) {
    cl_int code = CL_SUCCESS;
    cl_program program = clCreateProgramWithSource(d->context, 1, &source, NULL, &code);
    if (!cl_ok(code, "creating a program", why))
        return NULL;
    code = clBuildProgram(program, 1, &d->id, options, NULL, NULL);
    if (cl_ok(code, "building a kernel", why))
        return program;
    d->failed_builds += code == CL_BUILD_PROGRAM_FAILURE;
    report_build_log(d, program, log);
    clReleaseProgram(program);
    return NULL;
}

/* Takes over `program`, and releases it on failure. */
static built_kernel *adopt(device *d, cl_program program, const char *name, uint64_t key,
                           failure *why) {
    cl_int code = CL_SUCCESS;
    built_kernel made = {d->kernels, 0, key, program,
                         .kernel = clCreateKernel(program, name, &code)};
    if (code == CL_SUCCESS)
        code = clGetKernelWorkGroupInfo(made.kernel, d->id, CL_KERNEL_WORK_GROUP_SIZE,
                                        sizeof made.max_group, &made.max_group, NULL);
    if (code == CL_SUCCESS)
        code = clGetKernelWorkGroupInfo(made.kernel, d->id,
                                        CL_KERNEL_PREFERRED_WORK_GROUP_SIZE_MULTIPLE,
                                        sizeof made.warp, &made.warp, NULL);
    built_kernel *built =
        cl_ok(code, "creating a kernel", why) ? allocate(1, sizeof made, why) : NULL;
    if (built) {
        made.max_group = MAX(MIN(made.max_group, d->max_group), 1);
        *built = made;
        return d->kernels = built;
    }
    if (made.kernel)
        clReleaseKernel(made.kernel);
    clReleaseProgram(program);
    return NULL;
}

uint64_t program_key(const device *d, const char *kernel_name, const char *source) {
    uint64_t key = hash_code(HASH_START, source);
    const char *const parts[] = {options, kernel_name, d->name, d->platform, d->driver, d->version};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        key = hash_string(key, parts[i]);
    return key;
}

built_kernel *build_kernel(device *d, const char *name, const char *source, reporter *log,
                           failure *why) {
    cl_program program = compile(d, source, log, why);
    built_kernel *built =
        program ? adopt(d, program, name, program_key(d, name, source), why) : NULL;
    if (built)
        store_cached(built);
    return built;
}

static built_kernel *load_or_build(device *d, const program_spec *spec, const char *source,
                                   reporter *log, failure *why) {
    const uint64_t key = program_key(d, spec->kernel_name, source);
    const char *file = spec->text ? "a --kernel" : spec->files[spec->files[1] != NULL];
    if (!await_build(d, key, log, why))
        return NULL;
    const double start = now();
    built_kernel *built = NULL;
    bool has_passed = false;
    cl_program program = load_cached(d, key, &has_passed);
    if (program && (built = adopt(d, program, spec->kernel_name, key, why)))
        built->has_passed = has_passed;
    if (built) {
        trace_span(trace_of(log), SPAN_BUILD, d->name, start, "load a build of %s", file);
        return built;
    }
    if (!report_step(log, ESC_STAGE_COMPILING, why))
        return NULL;
    built = build_kernel(d, spec->kernel_name, source, log, why);
    trace_span(trace_of(log), SPAN_BUILD, d->name, start, "build %s", file);
    return built;
}

static built_kernel *find_loaded(const device *d, uint64_t identity) {
    built_kernel *built = d->kernels;
    while (built && built->identity != identity)
        built = built->next;
    return built;
}

built_kernel *get_kernel(device *d, const program_spec *spec, reporter *log, failure *why) {
    const uint64_t identity = program_identity(spec);
    built_kernel *built = find_loaded(d, identity);
    if (built)
        return built;
    buffer source = {0};
    write_program_source(spec, &source);
    if (buffer_is_whole(&source, why) && device_open(d, why))
        built = load_or_build(d, spec, source.data, log, why);
    buffer_free(&source);
    if (built)
        built->identity = identity;
    return built;
}

uint64_t key_if_unbuilt(const device *d, const program_spec *spec) {
    if (find_loaded(d, program_identity(spec)))
        return 0;
    buffer source = {0};
    write_program_source(spec, &source);
    const uint64_t key = program_key(d, spec->kernel_name, buffer_text(&source));
    buffer_free(&source);
    return cache_has(CACHE_OF_DEVICES, key) ? 0 : key;
}

void record_pass(built_kernel *built) {
    built->has_passed = true;
    store_cached(built);
}
