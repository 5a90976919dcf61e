#include "base/os/disk.h"

#include "base/os/file.h"

#include <sys/statvfs.h>

double free_space(const char *path) {
    struct statvfs disk;
    buffer folder = {0};
    buffer_printf(&folder, "%.*s.", folder_length(path), path);
    /* Some file systems give no size at all. */
    const bool is_known = folder.data && !statvfs(folder.data, &disk) && disk.f_blocks;
    buffer_free(&folder);
    return is_known ? (double)disk.f_bavail * (double)disk.f_frsize : -1;
}
