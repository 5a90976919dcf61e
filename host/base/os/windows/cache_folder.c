#include "base/os/cache_folder.h"

#include "base/os/file.h"
#include "base/os/windows/wide.h"

#include <stdlib.h>

void mark_as_used(const char *path) {
    HANDLE file = open_handle(path, FILE_WRITE_ATTRIBUTES, OPEN_EXISTING, 0);
    if (file == INVALID_HANDLE_VALUE)
        return;
    FILETIME time;
    GetSystemTimeAsFileTime(&time);
    SetFileTime(file, NULL, NULL, &time);
    CloseHandle(file);
}

void list_folder(const char *path, file_visitor *visit, void *user) {
    buffer pattern = {0};
    buffer_printf(&pattern, "%s/*", path);
    wchar_t *wide = wide_path(buffer_text(&pattern));
    WIN32_FIND_DATAW found;
    HANDLE search = wide ? FindFirstFileW(wide, &found) : INVALID_HANDLE_VALUE;
    free(wide);
    buffer_free(&pattern);
    if (search == INVALID_HANDLE_VALUE)
        return;
    do {
        const FILETIME used = found.ftLastWriteTime;
        char *name = from_wide(found.cFileName);
        if (name)
            visit(user, name, (int64_t)used.dwHighDateTime << 32 | used.dwLowDateTime,
                  (uint64_t)found.nFileSizeHigh << 32 | found.nFileSizeLow);
        free(name);
    } while (FindNextFileW(search, &found));
    FindClose(search);
}
