#include "engine/opencl/loader.h"

#include "base/os/library.h"
#include "base/os/system.h"
#include "engine/opencl/function_table.h"

#include <CL/cl_icd.h>

#if defined(_WIN32)
#define LOADER "OpenCL.dll"
#elif defined(__APPLE__)
#define LOADER "/System/Library/Frameworks/OpenCL.framework/OpenCL"
#else
#define LOADER "libOpenCL.so.1"
#endif

typedef cl_int CL_API_CALL platform_lister(cl_uint most, cl_platform_id *platforms, cl_uint *count);
typedef any_function *CL_API_CALL function_finder(const char *name);

/* A library belongs to the whole process, and so do these. Each is set once, before any use. */
static cl_icd_dispatch loader;
static bool has_loader;
static _Atomic(const cl_icd_dispatch *) unlisted; /* a driver that the loader does not know of */

/* Every object of an installable driver starts with a pointer to that driver's functions. */
static const cl_icd_dispatch *dispatch_of(const void *object) {
    return *(const cl_icd_dispatch *const *)object;
}

static const cl_icd_dispatch *functions_for(const void *object) {
    return unlisted && object && dispatch_of(object) == unlisted ? unlisted : &loader;
}

// NOLINTBEGIN(bugprone-macro-parentheses, readability-inconsistent-declaration-parameter-name)
#define PASS_ON(type, name, object, parameters, arguments) \
    type CL_API_CALL name parameters {                     \
        return functions_for(object)->name arguments;      \
    }
OPENCL_FUNCTIONS(PASS_ON)
// NOLINTEND(bugprone-macro-parentheses, readability-inconsistent-declaration-parameter-name)

static bool open_loader(void) {
    void *library = open_library(LOADER, true);
    bool is_whole = true;
#define FIND(type, name, ...)                                                    \
    loader.name = (__typeof__(loader.name))find_linked_function(library, #name); \
    is_whole &= loader.name != NULL;
    FIND(cl_int, clGetPlatformIDs, )
    OPENCL_FUNCTIONS(FIND)
    return is_whole;
}

/* A container is often given NVIDIA's library, but not the file that tells the loader of it.
 * Returns its platform, or NULL. */
static cl_platform_id find_nvidia_platform(void) {
    void *library = open_library("libnvidia-opencl.so.1", false);
    function_finder *find =
        library ? (function_finder *)find_function(library, "clGetExtensionFunctionAddress") : NULL;
    platform_lister *list = find ? (platform_lister *)find("clIcdGetPlatformIDsKHR") : NULL;
    cl_platform_id platform = NULL;
    return list && list(1, &platform, NULL) == CL_SUCCESS ? platform : NULL;
}

size_t list_platforms(cl_platform_id *platforms, size_t most) {
    if (!has_loader)
        has_loader = open_loader();
    cl_uint listed = 0;
    /* The loader answers -1001 when it is installed without any driver. */
    if (!has_loader || loader.clGetPlatformIDs((cl_uint)most, platforms, &listed) != CL_SUCCESS)
        listed = 0;
    size_t count = MIN(listed, most);
    /* Somebody who has told the loader which drivers to use wants no others beside them. */
    if (count == most || (count && has_environment("OCL_ICD_VENDORS")))
        return count;
    cl_platform_id nvidia = find_nvidia_platform();
    for (size_t i = 0; i < count; i++)
        nvidia = platforms[i] == nvidia ? NULL : nvidia;
    if (nvidia) {
        unlisted = dispatch_of(nvidia);
        platforms[count++] = nvidia;
    }
    return count;
}

bool has_opencl_loader(void) {
    return has_loader;
}
