#include "base/os/durable.h"

#include "base/os/windows/wide.h"

#include <errno.h>
#include <string.h>

static bool sync_failed(const char *path, failure *why) {
    return FAIL(why, ESC_ERROR_IO, "cannot make sure that '%s' is on the disk: %s", path,
                strerror(errno));
}

static bool sync_handle(HANDLE file, const char *path, failure *why) {
    if (GetFileType(file) != FILE_TYPE_DISK || FlushFileBuffers(file))
        return true;
    note_last_error();
    return sync_failed(path, why);
}

bool sync_file(const char *path, failure *why) {
    HANDLE file = open_handle(path, GENERIC_WRITE, OPEN_EXISTING, 0);
    if (file == INVALID_HANDLE_VALUE)
        return sync_failed(path, why);
    const bool ok = sync_handle(file, path, why);
    CloseHandle(file);
    return ok;
}

/* NTFS keeps names in its journal, which syncing a file has written out. */
bool sync_folder_of(const char *path, failure *why) {
    (void)path;
    (void)why;
    return true;
}

bool sync_output(const output_file *file, failure *why) {
    /* It may have been redirected to a file. */
    if (file->is_standard)
        return sync_handle(GetStdHandle(STD_OUTPUT_HANDLE), file->path, why);
    return !file->path || file->is_device || sync_file(file->path, why);
}
