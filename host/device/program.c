#include "device/program.h"

#include "base/embedded.h"
#include "base/text.h"
#include "device/cache.h"

#include <stdlib.h>
#include <string.h>

/* Drivers cannot read embedded files, so #include is resolved here. #line keeps their logs true. */
static void append_source(buffer *source, const char *name) { // NOLINT(misc-no-recursion)
    static const char include[] = "#include \"";
    const char *text = find_embedded(embedded_kernels, name);
    buffer_printf(source, text ? "#line 1 \"%s\"\n" : "#error no such file: %s\n", name);
    for (uint32_t line = 1; text && *text; line++) {
        const size_t length = strcspn(text, "\n");
        if (starts_with(text, include)) {
            char included[64];
            const char *start = text + strlen(include);
            format_text(included, sizeof included, "%.*s", (int)strcspn(start, "\""), start);
            append_source(source, included);
            buffer_printf(source, "#line %u \"%s\"", line + 1, name);
        } else {
            buffer_append(source, text, length);
        }
        buffer_append(source, "\n", 1);
        text += length + (text[length] != '\0');
    }
}

static cl_program load_cached(const device *d, uint64_t key, const char *options,
                              bool *has_passed) {
    buffer binary = {0};
    cl_program program = NULL;
    if (cache_load(key, &binary, has_passed)) {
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
        cache_store(built->key, binary, size, built->has_passed);
    free(binary);
}

static void report_build_log(const device *d, cl_program program, const char *options,
                             reporter *log) {
    size_t size = 0;
    clGetProgramBuildInfo(program, d->id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *text = calloc(size + 1, 1);
    if (text)
        clGetProgramBuildInfo(program, d->id, CL_PROGRAM_BUILD_LOG, size, text, NULL);
    report(log, ESC_LOG_DETAIL, "build options: %s\n%s", options, text ? text : "");
    free(text);
}

static cl_program compile(const device *d, const char *source, const char *options, reporter *log,
                          failure *why) {
    cl_int code = CL_SUCCESS;
    cl_program program = clCreateProgramWithSource(d->context, 1, &source, NULL, &code);
    if (!cl_ok(code, "creating a program", why))
        return NULL;
    if (cl_ok(clBuildProgram(program, 1, &d->id, options, NULL, NULL), "building a kernel", why))
        return program;
    report_build_log(d, program, options, log);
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

static built_kernel *load_or_build(device *d, const program_spec *r, const char *source,
                                   reporter *log, failure *why) {
    char options[sizeof r->switches + 32]; /* -w, as PoCL prints warnings on standard error */
    format_text(options, sizeof options, "-cl-std=CL1.2 -w %s", r->switches);
    const char *const inputs[] = {source,      options,   r->kernel_name, d->name,
                                  d->platform, d->driver, d->version};
    uint64_t key = HASH_START;
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        key = hash_string(key, inputs[i]);

    built_kernel *built = NULL;
    bool has_passed = false;
    cl_program program = load_cached(d, key, options, &has_passed);
    if (program && (built = adopt(d, program, r->kernel_name, key, why)))
        built->has_passed = has_passed;
    if (built)
        return built;
    program = compile(d, source, options, log, why);
    built = program ? adopt(d, program, r->kernel_name, key, why) : NULL;
    if (built)
        store_cached(built);
    return built;
}

built_kernel *get_kernel(device *d, const program_spec *r, reporter *log, failure *why) {
    uint64_t wanted = hash_string(HASH_START, r->switches);
    for (size_t i = 0; i < COUNT_OF(r->files); i++)
        wanted = hash_string(wanted, r->files[i] ? r->files[i] : "");
    for (built_kernel *built = d->kernels; built; built = built->next)
        if (built->program_spec == wanted)
            return built;

    buffer source = {0};
    for (size_t i = 0; i < COUNT_OF(r->files); i++)
        if (r->files[i])
            append_source(&source, r->files[i]);
    built_kernel *built = buffer_is_whole(&source, why) && device_open(d, why)
                              ? load_or_build(d, r, buffer_text(&source), log, why)
                              : NULL;
    buffer_free(&source);
    if (built)
        built->program_spec = wanted;
    return built;
}

void record_pass(built_kernel *built) {
    built->has_passed = true;
    store_cached(built);
}
