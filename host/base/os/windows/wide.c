#include "base/os/windows/wide.h"

#include "base/os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum { LONGEST_PATH = 32768 };

wchar_t *to_wide(const char *text) {
    const int length = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text, -1, NULL, 0);
    wchar_t *wide = length ? calloc((size_t)length, sizeof *wide) : NULL;
    if (wide)
        MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, length);
    else
        errno = length ? ENOMEM : EILSEQ;
    return wide;
}

char *from_wide(const wchar_t *text) {
    const int size = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
    char *narrow = calloc((size_t)size + 1, 1);
    if (narrow)
        WideCharToMultiByte(CP_UTF8, 0, text, -1, narrow, size, NULL, NULL);
    return narrow;
}

wchar_t *wide_path(const char *path) {
    enum {
        ROOM = 8,
        LONGEST_PLAIN = MAX_PATH - 12
    }; /* A folder must leave room for a short name. */
    wchar_t *given = to_wide(path);
    const DWORD size = given ? GetFullPathNameW(given, 0, NULL, NULL) : 0;
    wchar_t *full = size > LONGEST_PLAIN ? calloc(ROOM + (size_t)size, sizeof *full) : NULL;
    if (!full || !wcsncmp(given, L"\\\\?\\", 4)) {
        free(full);
        return given;
    }
    GetFullPathNameW(given, size, full + ROOM, NULL);
    free(given);
    const bool is_on_network = full[ROOM] == L'\\';
    wcscpy(full, is_on_network ? L"\\\\?\\UNC" : L"\\\\?\\");
    wmemmove(full + wcslen(full), full + ROOM + is_on_network, size - is_on_network);
    return full;
}

char *environment_variable(const char *name) {
    wchar_t *wide = to_wide(name);
    const wchar_t *value = wide ? _wgetenv(wide) : NULL;
    free(wide);
    return value && *value ? from_wide(value) : NULL;
}

bool note_last_error(void) {
    static const struct {
        DWORD code;
        int error;
    } errors[] = {
        {ERROR_FILE_NOT_FOUND, ENOENT},    {ERROR_PATH_NOT_FOUND, ENOENT},
        {ERROR_INVALID_DRIVE, ENOENT},     {ERROR_BAD_NETPATH, ENOENT},
        {ERROR_ACCESS_DENIED, EACCES},     {ERROR_SHARING_VIOLATION, EBUSY},
        {ERROR_USER_MAPPED_FILE, EBUSY},   {ERROR_FILE_EXISTS, EEXIST},
        {ERROR_ALREADY_EXISTS, EEXIST},    {ERROR_DISK_FULL, ENOSPC},
        {ERROR_HANDLE_DISK_FULL, ENOSPC},  {ERROR_WRITE_PROTECT, EROFS},
        {ERROR_NOT_ENOUGH_MEMORY, ENOMEM}, {ERROR_OUTOFMEMORY, ENOMEM},
        {ERROR_INVALID_NAME, EINVAL},      {ERROR_FILENAME_EXCED_RANGE, ENAMETOOLONG},
        {ERROR_DIRECTORY, ENOTDIR},        {ERROR_BAD_EXE_FORMAT, ENOEXEC},
    };
    const DWORD code = GetLastError();
    errno = EIO;
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        if (errors[i].code == code)
            errno = errors[i].error;
    return false;
}

HANDLE open_handle(const char *path, DWORD access, DWORD disposition, DWORD flags) {
    const DWORD sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    wchar_t *wide = wide_path(path);
    if (!wide)
        return INVALID_HANDLE_VALUE;
    HANDLE handle = CreateFileW(wide, access, sharing, NULL, disposition, flags, NULL);
    if (handle == INVALID_HANDLE_VALUE)
        note_last_error();
    free(wide);
    return handle;
}

FILE *stream_of(HANDLE handle, const char *mode) {
    if (handle == INVALID_HANDLE_VALUE)
        return NULL;
    const int descriptor = _open_osfhandle((intptr_t)handle, _O_BINARY | _O_NOINHERIT);
    FILE *stream = descriptor < 0 ? NULL : _fdopen(descriptor, mode);
    if (descriptor < 0)
        CloseHandle(handle);
    else if (!stream)
        _close(descriptor);
    return stream;
}

HANDLE handle_of(FILE *stream) {
    return (HANDLE)_get_osfhandle(_fileno(stream)); // NOLINT(performance-no-int-to-ptr)
}

void append_program_folder(buffer *path) {
    wchar_t *wide = calloc(LONGEST_PATH, sizeof *wide);
    char *own = wide && GetModuleFileNameW(NULL, wide, LONGEST_PATH) ? from_wide(wide) : NULL;
    if (own)
        buffer_append(path, own, (size_t)folder_length(own));
    free(own);
    free(wide);
}

/* Backslashes stand for themselves, except before a quotation mark, where they are doubled. */
static void append_quoted(buffer *line, const char *argument) {
    buffer_append(line, "\"", 1);
    for (const char *at = argument;; at++) {
        const size_t backslashes = strspn(at, "\\");
        buffer_append(line, at, backslashes);
        if (!at[backslashes] || at[backslashes] == '"')
            buffer_append(line, at, backslashes);
        at += backslashes;
        if (!*at)
            break;
        buffer_printf(line, *at == '"' ? "\\%c" : "%c", *at);
    }
    buffer_append(line, "\"", 1);
}

wchar_t *join_arguments(const char *const *arguments) {
    buffer line = {0};
    for (; *arguments; arguments++) {
        buffer_append(&line, " ", line.size != 0);
        append_quoted(&line, *arguments);
    }
    wchar_t *wide = line.lacked_memory ? NULL : to_wide(buffer_text(&line));
    buffer_free(&line);
    return wide;
}
