#include "engine/opencl/program.h"

#include "base/cache.h"
#include "base/os/system.h"
#include "base/text.h"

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

/* All that goes into a build. */
typedef struct {
    buffer source;
    uint64_t key;
} build_inputs;

static void gather_inputs(const device *d, const program_spec *spec, build_inputs *in) {
    *in = (build_inputs){0};
    write_program_source(spec, &in->source);
    in->key = hash_code(HASH_START, buffer_text(&in->source));
    const char *const parts[] = {options,     spec->kernel_name, d->name,
                                 d->platform, d->driver,         d->version};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        in->key = hash_string(in->key, parts[i]);
}

static built_kernel *load_or_build(device *d, const program_spec *spec, const build_inputs *in,
                                   reporter *log, failure *why) {
    const uint64_t key = in->key;
    const char *file = spec->text ? "a --kernel" : spec->files[spec->files[1] != NULL];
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
    program = compile(d, buffer_text(&in->source), log, why);
    built = program ? adopt(d, program, spec->kernel_name, key, why) : NULL;
    if (built)
        store_cached(built);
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
    build_inputs in;
    gather_inputs(d, spec, &in);
    if (buffer_is_whole(&in.source, why) && device_open(d, why))
        built = load_or_build(d, spec, &in, log, why);
    buffer_free(&in.source);
    if (built)
        built->identity = identity;
    return built;
}

bool is_kernel_built(const device *d, const program_spec *spec) {
    if (find_loaded(d, program_identity(spec)))
        return true;
    build_inputs in;
    buffer binary = {0};
    gather_inputs(d, spec, &in);
    const bool is_cached = cache_load(CACHE_OF_DEVICES, in.key, &binary, &(bool){false});
    buffer_free(&binary);
    buffer_free(&in.source);
    return is_cached;
}

void record_pass(built_kernel *built) {
    built->has_passed = true;
    store_cached(built);
}
