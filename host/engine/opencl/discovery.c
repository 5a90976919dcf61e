#include "engine/opencl/discovery.h"

#include "base/os/system.h"
#include "base/text.h"
#include "engine/opencl/loader.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#define QUERY(id, name, value) \
    (clGetDeviceInfo(id, name, sizeof(value), &(value), NULL) == CL_SUCCESS)

void prepare_driver_environment(void) {
    /* PoCL would compile each kernel twice, to the same code: for our cache, and for the group
     * size. */
    default_environment("POCL_WORK_GROUP_SPECIALIZATION", "0");
    /* Linux often wakes two of PoCL's threads on one core, and takes milliseconds to part them: a
     * third of a short launch. Pinned threads would ignore a narrower set of processors, though. */
    if (may_use_all_processors())
        default_environment("POCL_AFFINITY", "1");
}

static bool speaks_opencl_1_2(cl_device_id id) {
    char language[256] = "";
    cl_bool is_available = CL_FALSE, has_compiler = CL_FALSE;
    return QUERY(id, CL_DEVICE_OPENCL_C_VERSION, language) &&
           QUERY(id, CL_DEVICE_AVAILABLE, is_available) &&
           QUERY(id, CL_DEVICE_COMPILER_AVAILABLE, has_compiler) && is_available && has_compiler &&
           !starts_with(language, "OpenCL C 1.0") && !starts_with(language, "OpenCL C 1.1");
}

bool is_made_by(const device *d, gpu_vendor vendor) {
    const char *name = vendor == VENDOR_INTEL    ? "Intel"
                       : vendor == VENDOR_NVIDIA ? "NVIDIA"
                                                 : "AMD";
    return d->vendor_id == vendor || contains(d->vendor, name) || contains(d->name, name);
}

/* Drivers mean very different things by a compute unit. */
uint32_t lanes_of_a_unit(const device *d) {
    const bool is_mesa = contains(d->platform, "rusticl") || contains(d->platform, "Clover");
    if (!d->is_gpu)
        return 8;
    /* Intel's own drivers, and Apple's for Intel, count each vector engine, which is as wide as
     * their narrowest sub-group: 16 in Xe2 and Max, and 8 before. Mesa counts Xe cores.
     */
    if (is_made_by(d, VENDOR_INTEL))
        return is_mesa ? 128 : MAX(d->least_sub_group, 8);
    /* From RDNA on, which they name gfx10 and up, AMD's drivers count pairs of units. */
    if (is_made_by(d, VENDOR_AMD))
        return !is_mesa && starts_with(d->name, "gfx1") ? 128 : 64;
    return 128; /* as in NVIDIA's multiprocessors and Apple's cores */
}

/* Only Intel's driver answers this. */
static uint32_t least_sub_group(cl_device_id id) {
    enum { DEVICE_SUB_GROUP_SIZES_INTEL = 0x4108 };
    size_t sizes[16] = {0}, least = 0;
    if (!QUERY(id, DEVICE_SUB_GROUP_SIZES_INTEL, sizes))
        return 0;
    for (size_t i = 0; i < COUNT_OF(sizes) && sizes[i]; i++)
        least = least ? MIN(least, sizes[i]) : sizes[i];
    return (uint32_t)least;
}

static bool describe(cl_platform_id platform, cl_device_id id, device *d) {
    *d = (device){.platform_id = platform,
                  .id = id,
                  .queues = {{.lock = MUTEX_INITIALIZER}, {.lock = MUTEX_INITIALIZER}},
                  .kernel_lock = MUTEX_INITIALIZER};
    cl_device_type type = 0;
    cl_device_fp_config fp64 = 0;
    cl_bool shares_memory = CL_FALSE;
    size_t most_items[16] = {0}; /* of a group, along each dimension */
    if (!speaks_opencl_1_2(id) ||
        clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof d->platform, d->platform, NULL) ||
        !QUERY(id, CL_DEVICE_NAME, d->name) || !QUERY(id, CL_DRIVER_VERSION, d->driver) ||
        !QUERY(id, CL_DEVICE_VERSION, d->version) || !QUERY(id, CL_DEVICE_TYPE, type) ||
        !QUERY(id, CL_DEVICE_MAX_COMPUTE_UNITS, d->compute_units) ||
        !QUERY(id, CL_DEVICE_MAX_CLOCK_FREQUENCY, d->megahertz) ||
        !QUERY(id, CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT, d->native_floats) ||
        !QUERY(id, CL_DEVICE_NATIVE_VECTOR_WIDTH_DOUBLE, d->native_doubles) ||
        !QUERY(id, CL_DEVICE_MAX_WORK_GROUP_SIZE, d->max_group) ||
        !QUERY(id, CL_DEVICE_MAX_WORK_ITEM_SIZES, most_items) ||
        !QUERY(id, CL_DEVICE_MAX_MEM_ALLOC_SIZE, d->max_allocation) ||
        !QUERY(id, CL_DEVICE_GLOBAL_MEM_SIZE, d->memory) ||
        !QUERY(id, CL_DEVICE_LOCAL_MEM_SIZE, d->local_memory) ||
        !QUERY(id, CL_DEVICE_VENDOR, d->vendor) || !QUERY(id, CL_DEVICE_VENDOR_ID, d->vendor_id))
        return false;
    /* Some drivers refuse these two questions instead of answering no. */
    d->has_fp64 = QUERY(id, CL_DEVICE_DOUBLE_FP_CONFIG, fp64) && fp64;
    d->shares_memory = QUERY(id, CL_DEVICE_HOST_UNIFIED_MEMORY, shares_memory) && shares_memory;
    d->is_gpu = type & CL_DEVICE_TYPE_GPU;
    d->is_cpu = type & CL_DEVICE_TYPE_CPU;
    d->max_group = MIN(d->max_group, most_items[0]);
    d->compute_units = MAX(d->compute_units, 1);
    d->least_sub_group = d->is_gpu && is_made_by(d, VENDOR_INTEL) ? least_sub_group(id) : 0;
    d->unit_lanes = lanes_of_a_unit(d);
    d->max_loop_trips = contains(d->name, "llvmpipe") ? 65535 : 0;
    make_printable(d->name, false);
    make_printable(d->vendor, false);
    return true;
}

static void search(device_list *list) {
    cl_platform_id platforms[MAX_DEVICES];
    const size_t platform_count = list_platforms(platforms, MAX_DEVICES);
    list->has_loader = has_opencl_loader();
    list->has_platform = platform_count > 0;
    for (size_t p = 0; p < platform_count; p++) {
        cl_device_id ids[MAX_DEVICES];
        cl_uint count = 0;
        if (clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, MAX_DEVICES, ids, &count) !=
            CL_SUCCESS)
            continue;
        for (size_t i = 0; i < MIN(count, MAX_DEVICES) && list->count < MAX_DEVICES; i++)
            list->count += describe(platforms[p], ids[i], &list->devices[list->count]);
    }
}

static void *search_alone(void *list) {
    /* The library's contexts share only this lock and the loader. While one thread is starting
     * PoCL, PoCL tells any other thread that it has no device. */
    static os_mutex one_at_a_time = MUTEX_INITIALIZER;
    mutex_lock(&one_at_a_time);
    search(list);
    mutex_unlock(&one_at_a_time);
    return NULL;
}

bool begin_discovery(device_list *list, failure *why) {
    if (list->devices)
        return true;
    TRY(list->devices = allocate(MAX_DEVICES, sizeof *list->devices, why));
    list->is_searching = start_thread(&list->searcher, search_alone, list);
    if (!list->is_searching)
        search_alone(list);
    return true;
}

void finish_discovery(device_list *list) {
    if (list->is_searching)
        join_thread(&list->searcher);
    list->is_searching = false;
}

bool discover_devices(device_list *list, failure *why) {
    finish_discovery(list);
    if (list->devices)
        return true;
    TRY(list->devices = allocate(MAX_DEVICES, sizeof *list->devices, why));
    search_alone(list);
    return true;
}

void free_devices(device_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        device_close(&list->devices[i]);
        json_decref(list->devices[i].tuning);
    }
    free(list->devices);
    *list = (device_list){0};
}

/* A score for ranking devices by their likely speed. The class comes first: a discrete GPU, an
 * integrated one, a CPU driver with vectors, or anything else. Lane counts and clock rates are
 * compared only within a class. */
static double promise(const device *d) {
    const int class = d->is_gpu ? (d->shares_memory ? 2 : 3) : d->native_floats > 1;
    return d->is_wrong
               ? -1
               : class * 1e12 + (double)d->compute_units * d->unit_lanes * MAX(d->megahertz, 1);
}

void rank_devices(const device_list *list, device *ranked[MAX_DEVICES]) {
    for (size_t i = 0; i < list->count; i++) {
        size_t at = i;
        for (; at && promise(ranked[at - 1]) < promise(&list->devices[i]); at--)
            ranked[at] = ranked[at - 1];
        ranked[at] = &list->devices[i];
    }
}

device *find_device(const device_list *list, const char *wanted, failure *why) {
    /* A longer number is part of a name, as in "4090". */
    const bool is_index = strlen(wanted) <= 2 && !wanted[strspn(wanted, "0123456789")];
    if (is_index && strtoul(wanted, NULL, 10) < list->count)
        return &list->devices[strtoul(wanted, NULL, 10)];
    for (size_t i = 0; !is_index && i < list->count; i++)
        if (contains(list->devices[i].name, wanted))
            return &list->devices[i];
    for (size_t i = 0; !is_index && i < list->count; i++)
        if (contains(list->devices[i].platform, wanted) ||
            contains(list->devices[i].version, wanted))
            return &list->devices[i];
    (void)REFUSE(why,
                 "--device takes auto, reference, or an index or name from `escapade devices`; "
                 "'%.60s' matches none of the %zu found",
                 wanted, list->count);
    return NULL;
}

const char *no_device_advice(const device_list *list) {
#if defined(__APPLE__)
    (void)list;
    return "the OpenCL that comes with macOS offers no usable device here";
#elif defined(_WIN32)
#define ADVICE "; install the graphics driver from your GPU's maker, which includes OpenCL"
    return list->has_platform ? "no OpenCL driver here has a usable device" ADVICE
                              : "no OpenCL driver is installed" ADVICE;
#else
#define ADVICE \
    "; install your GPU maker's OpenCL driver, or PoCL for the CPU (apt install pocl-opencl-icd)"
    if (list->has_platform)
        return "no OpenCL driver here has a usable device (PoCL needs a writable cache "
               "folder)" ADVICE;
    return list->has_loader ? "no OpenCL driver is installed" ADVICE
                            : "no OpenCL driver can be found without the loader libOpenCL.so.1 "
                              "(apt install ocl-icd-libopencl1); you also need your GPU maker's "
                              "driver, or PoCL for the CPU (apt install pocl-opencl-icd)";
#endif
}
