#include "base/os/native_file.h"

#include "base/os/windows/wide.h"

#include <errno.h>
#include <io.h>
#include <stdlib.h>
#include <string.h>

FILE *open_stream(const char *path, const char *mode) {
    const bool creates = *mode == 'w', updates = strchr(mode, '+');
    const DWORD access =
        (creates && !updates ? 0 : GENERIC_READ) | (creates || updates ? GENERIC_WRITE : 0);
    const DWORD disposition = !creates            ? OPEN_EXISTING
                              : strchr(mode, 'x') ? CREATE_NEW
                                                  : CREATE_ALWAYS;
    return stream_of(open_handle(path, access, disposition, 0), updates   ? "r+b"
                                                                : creates ? "wb"
                                                                          : "rb");
}

/* INVALID_FILE_ATTRIBUTES, with errno set, if there is no such file. */
static DWORD attributes_of(const char *path) {
    wchar_t *wide = wide_path(path);
    const DWORD attributes = wide ? GetFileAttributesW(wide) : INVALID_FILE_ATTRIBUTES;
    if (wide && attributes == INVALID_FILE_ATTRIBUTES)
        note_last_error();
    free(wide);
    return attributes;
}

static bool has_attribute(const char *path, DWORD attribute) {
    const DWORD attributes = attributes_of(path);
    return attributes != INVALID_FILE_ATTRIBUTES && (attributes & attribute);
}

bool path_exists(const char *path) {
    return attributes_of(path) != INVALID_FILE_ATTRIBUTES;
}

void remove_path(const char *path) {
    wchar_t *wide = wide_path(path);
    if (wide && !DeleteFileW(wide) && !RemoveDirectoryW(wide)) {
        /* A file that is mapped can still be marked to go when its last user has. */
        HANDLE file = open_handle(path, DELETE, OPEN_EXISTING, FILE_FLAG_DELETE_ON_CLOSE);
        if (file != INVALID_HANDLE_VALUE)
            CloseHandle(file);
    }
    free(wide);
}

bool rename_path(const char *from, const char *to) {
    enum { ATTEMPTS = 20, MILLISECONDS_APART = 50 };
    wchar_t *wide_from = wide_path(from), *wide_to = wide_path(to);
    bool ok = false;
    /* A virus scanner or an indexer holds a new file open for a moment. */
    for (int attempt = 0; wide_from && wide_to && attempt < ATTEMPTS; attempt++) {
        ok = MoveFileExW(wide_from, wide_to, MOVEFILE_REPLACE_EXISTING) || note_last_error();
        if (ok || (errno != EACCES && errno != EBUSY))
            break;
        Sleep(MILLISECONDS_APART);
    }
    free(wide_from);
    free(wide_to);
    return ok;
}

bool seek_stream(FILE *stream, int64_t offset, int from) {
    /* The C library would claim to have moved in a pipe, and drop what it had read ahead. */
    return GetFileType(handle_of(stream)) == FILE_TYPE_DISK && _fseeki64(stream, offset, from) == 0;
}

int64_t stream_position(FILE *stream) {
    return _ftelli64(stream);
}

static FILE *copy_of_standard(DWORD which, const char *mode) {
    HANDLE self = GetCurrentProcess(), copy = INVALID_HANDLE_VALUE;
    if (!DuplicateHandle(self, GetStdHandle(which), self, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS)) {
        errno = EBADF;
        return NULL;
    }
    return stream_of(copy, mode);
}

FILE *open_for_reading(const char *path) {
    if (is_standard_stream(path))
        return copy_of_standard(STD_INPUT_HANDLE, "rb");
    if (has_attribute(path, FILE_ATTRIBUTE_DIRECTORY)) {
        errno = EISDIR;
        return NULL;
    }
    return open_stream(path, "rb");
}

bool ensure_folder(const char *path, bool *is_new) {
    wchar_t *wide = wide_path(path);
    *is_new = wide && (CreateDirectoryW(wide, NULL) || note_last_error());
    const int error = errno;
    free(wide);
    if (*is_new || has_attribute(path, FILE_ATTRIBUTE_DIRECTORY))
        return true;
    errno = error == EEXIST ? ENOTDIR : error;
    return false;
}

bool map_stream(FILE *stream, mapped_file *file, failure *why) {
    HANDLE handle = handle_of(stream);
    LARGE_INTEGER size;
    *file = (mapped_file){0};
    if (GetFileType(handle) != FILE_TYPE_DISK || !GetFileSizeEx(handle, &size))
        return REFUSE(why, "it is not a regular file");
    if (!size.QuadPart)
        return true;
    HANDLE mapping = CreateFileMappingW(handle, NULL, PAGE_READONLY, 0, 0, NULL);
    const void *bytes = mapping ? MapViewOfFile(mapping, FILE_MAP_READ, 0, 0, 0) : NULL;
    note_last_error();
    if (mapping)
        CloseHandle(mapping);
    if (!bytes)
        return REFUSE(why, "cannot read it: %s", strerror(errno));
    *file = (mapped_file){bytes, (size_t)size.QuadPart};
    return true;
}

void unmap_file(mapped_file *file) {
    if (file->bytes)
        UnmapViewOfFile(file->bytes);
    *file = (mapped_file){0};
}

/* Makes a file of a free name in the first `length` characters of `folder`. */
static FILE *claim_temporary(const char *folder, int length, buffer *name) {
    for (uint32_t attempt = 0;; attempt++) {
        buffer_truncate(name, 0);
        buffer_printf(name, "%.*s.escapade-%lu-%u.tmp", length, folder, GetCurrentProcessId(),
                      attempt);
        errno = ENOMEM;
        FILE *stream = name->lacked_memory ? NULL : open_stream(name->data, "w+bx");
        /* A name whose file is about to be deleted is refused as if it were protected. */
        if (stream || (errno != EEXIST && (errno != EACCES || attempt > 99)))
            return stream;
    }
}

/* Whether the name is a device's, such as NUL, or a pipe's. Any folder has the former. */
static bool is_device_name(const char *path) {
    wchar_t *wide = to_wide(path), full[MAX_PATH] = L"";
    if (wide)
        GetFullPathNameW(wide, MAX_PATH, full, NULL);
    free(wide);
    return !wcsncmp(full, L"\\\\.\\", 4);
}

FILE *open_destination(output_file *file, const char *path) {
    file->is_standard = is_standard_stream(path);
    file->is_device = file->is_standard || is_device_name(path);
    file->path = _strdup(file->is_standard ? "standard output" : path);
    if (!file->path)
        return NULL;
    if (file->is_standard)
        return copy_of_standard(STD_OUTPUT_HANDLE, "wb");
    /* Such a name as aux.png is a device's too, but whoever gives it wants a file. */
    if (file->is_device && !strchr("/\\", *path) && strchr(path + folder_length(path), '.')) {
        errno = EINVAL;
        return NULL;
    }
    if (file->is_device)
        return stream_of(open_handle(path, GENERIC_WRITE, OPEN_EXISTING, 0), "wb");
    /* These would otherwise show only at the end, when the file takes its name. */
    const char *name = path + folder_length(path);
    const bool has_stream =
        name > path + 2 && name[-1] == ':'; /* NTFS would hide the data in one. */
    const int refusal = has_attribute(path, FILE_ATTRIBUTE_DIRECTORY)  ? EISDIR
                        : has_attribute(path, FILE_ATTRIBUTE_READONLY) ? EACCES
                        : !*name                                       ? ENOENT
                        : strpbrk(name, "*?\"<>|") || has_stream       ? EINVAL
                                                                       : 0;
    if (refusal) {
        errno = refusal;
        return NULL;
    }
    buffer temporary = {0};
    FILE *stream = claim_temporary(path, folder_length(path), &temporary);
    if (stream)
        file->temporary = temporary.data;
    else
        buffer_free(&temporary);
    return stream;
}

bool name_temporary(output_file *file) {
    return file->temporary || file->is_device;
}

bool output_is_terminal(const output_file *file) {
    return file->stream && GetConsoleMode(handle_of(file->stream), &(DWORD){0});
}

bool write_to_device(FILE *stream, const void *bytes, size_t size) {
    const bool ok = fwrite(bytes, 1, size, stream) == size;
    if (!ok && errno == EINVAL)
        errno = EPIPE; /* which is what the C library means here */
    return ok;
}

bool make_scratch_file(buffer *path, failure *why) {
    wchar_t wide[MAX_PATH + 1] = L"";
    GetTempPathW(COUNT_OF(wide), wide);
    char *folder = from_wide(wide);
    TRY(folder || OUT_OF_MEMORY(why));
    FILE *stream = claim_temporary(folder, (int)strlen(folder), path);
    const bool ok =
        stream || FAIL(why, ESC_ERROR_IO, "cannot write in '%s': %s", folder, strerror(errno));
    if (stream)
        fclose(stream);
    free(folder);
    return ok;
}

void output_path_for_others(const output_file *file, buffer *path) {
    buffer_printf(path, "%s", file->temporary);
}
