#include "base/os/durable.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static bool sync_failed(const char *path, failure *why) {
    return FAIL(why, ESC_ERROR_IO, "cannot make sure that '%s' is on the disk: %s", path,
                strerror(errno));
}

/* Pipes, and some file systems' folders, have nothing to sync. */
static bool sync_descriptor(int descriptor, const char *path, failure *why) {
    return !fsync(descriptor) || errno == EINVAL || errno == ENOTSUP || sync_failed(path, why);
}

static bool sync_path(const char *path, bool is_folder, failure *why) {
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0 && errno == EACCES) {
        sync(); /* Nothing else reaches what we may write but not read. */
        return true;
    }
    if (descriptor < 0)
        return sync_failed(path, why);
    const bool ok = sync_descriptor(descriptor, path, why);
#ifdef F_FULLFSYNC
    /* On macOS, fsync() stops at the drive's own cache. This empties that, for all files at once.
     */
    if (is_folder)
        fcntl(descriptor, F_FULLFSYNC);
#else
    (void)is_folder;
#endif
    close(descriptor);
    return ok;
}

bool sync_file(const char *path, failure *why) {
    return sync_path(path, false, why);
}

bool sync_folder_of(const char *path, failure *why) {
    buffer folder = {0};
    buffer_printf(&folder, "%.*s.", folder_length(path), path);
    bool ok = buffer_is_whole(&folder, why);
    ok = ok && sync_path(folder.data, true, why);
    buffer_free(&folder);
    return ok;
}

bool sync_output(const output_file *file, failure *why) {
    /* It may have been redirected to a file. */
    if (file->is_standard)
        return sync_descriptor(STDOUT_FILENO, file->path, why);
    if (!file->path || file->is_device)
        return true;
    TRY(sync_file(file->path, why));
    return sync_folder_of(file->path, why);
}
