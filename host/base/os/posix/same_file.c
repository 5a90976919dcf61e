#include "base/os/same_file.h"

#include "base/os/file.h"
#include "base/text.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40 };

typedef struct {
    struct stat status;  /* of the file, or of its folder if there is no file yet */
    char name[PATH_MAX]; /* in that folder; empty if the file exists */
    bool ignores_case;
} file_place;

/* Replaces a symbolic link's path with its target's. False if it is no link. */
static bool follow_link(char path[PATH_MAX]) {
    char target[PATH_MAX];
    const ssize_t length = readlink(path, target, sizeof target);
    TRY(length > 0);
    const size_t kept = target[0] == '/' ? 0 : (size_t)folder_length(path);
    format_text(path + kept, PATH_MAX - kept, "%.*s", (int)length, target);
    return true;
}

static bool locate(const char *given, file_place *p) {
    *p = (file_place){0};
    if (is_standard_stream(given))
        return !fstat(STDOUT_FILENO, &p->status);
    if (!stat(given, &p->status))
        return true;
    char path[PATH_MAX], folder[PATH_MAX];
    format_text(path, sizeof path, "%s", given);
    for (uint32_t links = 0; follow_link(path); links++)
        TRY(links < MOST_LINKS);
    format_text(folder, sizeof folder, "%.*s.", folder_length(path), path);
    format_text(p->name, sizeof p->name, "%s", path + folder_length(path));
#ifdef _PC_CASE_SENSITIVE
    p->ignores_case = pathconf(folder, _PC_CASE_SENSITIVE) == 0;
#endif
    return !stat(folder, &p->status);
}

bool are_same_file(const char *a, const char *b) {
    file_place first, second;
    if (!locate(a, &first) || !locate(b, &second) || S_ISCHR(first.status.st_mode))
        return false;
    if (first.status.st_dev != second.status.st_dev || first.status.st_ino != second.status.st_ino)
        return false;
    return first.ignores_case ? same_word(first.name, second.name)
                              : !strcmp(first.name, second.name);
}
