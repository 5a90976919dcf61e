#include "base/os/disk.h"

#include "base/os/file.h"
#include "base/os/windows/wide.h"

#include <stdlib.h>

double free_space(const char *path) {
    ULARGE_INTEGER bytes;
    buffer folder = {0};
    buffer_printf(&folder, "%.*s.", folder_length(path), path);
    wchar_t *wide = wide_path(buffer_text(&folder));
    const bool is_known = wide && GetDiskFreeSpaceExW(wide, &bytes, NULL, NULL);
    free(wide);
    buffer_free(&folder);
    return is_known ? (double)bytes.QuadPart : -1;
}
