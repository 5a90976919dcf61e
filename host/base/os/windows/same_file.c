#include "base/os/same_file.h"

#include "base/os/file.h"
#include "base/os/windows/wide.h"

#include <stdlib.h>

typedef struct {
    BY_HANDLE_FILE_INFORMATION facts; /* of the file, or of its folder if there is no file yet */
    const char *name;                 /* in that folder; empty if the file exists */
} file_place;

static bool describe(HANDLE file, file_place *p) {
    return GetFileType(file) == FILE_TYPE_DISK && GetFileInformationByHandle(file, &p->facts);
}

static bool locate(const char *path, file_place *p) {
    p->name = "";
    if (is_standard_stream(path))
        return describe(GetStdHandle(STD_OUTPUT_HANDLE), p);
    HANDLE file = open_handle(path, 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    if (file == INVALID_HANDLE_VALUE) {
        buffer folder = {0};
        buffer_printf(&folder, "%.*s.", folder_length(path), path);
        file = open_handle(buffer_text(&folder), 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
        buffer_free(&folder);
        p->name = path + folder_length(path);
    }
    TRY(file != INVALID_HANDLE_VALUE);
    const bool ok = describe(file, p);
    CloseHandle(file);
    return ok;
}

static bool are_same_name(const char *a, const char *b) {
    wchar_t *first = to_wide(a), *second = to_wide(b);
    const bool are_same =
        first && second && CompareStringOrdinal(first, -1, second, -1, TRUE) == CSTR_EQUAL;
    free(first);
    free(second);
    return are_same;
}

bool are_same_file(const char *a, const char *b) {
    file_place first, second;
    return locate(a, &first) && locate(b, &second) &&
           first.facts.dwVolumeSerialNumber == second.facts.dwVolumeSerialNumber &&
           first.facts.nFileIndexHigh == second.facts.nFileIndexHigh &&
           first.facts.nFileIndexLow == second.facts.nFileIndexLow &&
           are_same_name(first.name, second.name);
}
