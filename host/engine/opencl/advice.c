#include "engine/opencl/advice.h"

#include "base/os/file.h"
#include "base/os/system.h"
#include "base/text.h"

static const struct {
    gpu_vendor vendor;
    const char *name, *needs;
} advice[] = {
    {VENDOR_NVIDIA, "an NVIDIA",
     "NVIDIA's own driver with its OpenCL part: nvidia-opencl-icd on Debian, or what "
     "`ubuntu-drivers install` chooses on Ubuntu; a container needs `--gpus all`"},
    {VENDOR_AMD, "an AMD",
     "mesa-opencl-icd with the setting RUSTICL_ENABLE=radeonsi, or else ROCm's OpenCL runtime; "
     "you must also be in the group `render`"},
    {VENDOR_INTEL, "an Intel",
     "intel-opencl-icd, or else mesa-opencl-icd with the setting RUSTICL_ENABLE=iris; "
     "you must also be in the group `render`"},
};

static bool is_offered(const device_list *list, gpu_vendor vendor) {
    for (size_t i = 0; i < list->count; i++)
        if (list->devices[i].is_gpu && is_made_by(&list->devices[i], vendor))
            return true;
    return false;
}

/* Whether this vendor's advice has not been given before. It leaves a marker file in the cache. If
 * that cannot be written it returns false, as silence is better than nagging. */
static bool is_first_time(gpu_vendor vendor) {
    char name[32];
    buffer path = {0};
    failure ignored;
    format_text(name, sizeof name, "advised-%04x", vendor);
    const bool is_first = user_file_path(FOLDER_CACHE, name, true, &path) &&
                          !path_exists(path.data) && write_file(path.data, &(buffer){0}, &ignored);
    buffer_free(&path);
    return is_first;
}

void advise_on_missing_gpus(const device_list *list, const char *pci_folder, bool repeats,
                            reporter *log) {
    uint32_t vendors[16];
    const size_t count = list_gpu_vendors(pci_folder, vendors, COUNT_OF(vendors));
    for (size_t i = 0; i < COUNT_OF(advice); i++) {
        bool is_present = false;
        for (size_t k = 0; k < count; k++)
            is_present |= vendors[k] == advice[i].vendor;
        if (is_present && !is_offered(list, advice[i].vendor) &&
            (repeats || is_first_time(advice[i].vendor)))
            report(log, ESC_LOG_WARNING,
                   "this machine has %s GPU, but OpenCL does not offer it. It needs %s",
                   advice[i].name, advice[i].needs);
    }
}
