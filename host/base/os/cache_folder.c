#include "base/os/cache_folder.h"

#include "base/buffer.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    char name[32];
    time_t used;
    uint64_t size;
} listed_file;

/* A file's time is that of its last use. */
void mark_as_used(const char *path) {
    utimensat(AT_FDCWD, path, NULL, 0);
}

/* Appends a listed_file for each, and returns their total size. */
static uint64_t list_files(DIR *folder, bool (*is_ours)(const char *name), buffer *list) {
    uint64_t total = 0;
    for (const struct dirent *found; (found = readdir(folder));) {
        struct stat status;
        if (!is_ours(found->d_name) || fstatat(dirfd(folder), found->d_name, &status, 0))
            continue;
        listed_file file = {.used = status.st_mtime, .size = (uint64_t)status.st_size};
        memcpy(file.name, found->d_name, strnlen(found->d_name, sizeof file.name - 1));
        buffer_append(list, &file, sizeof file);
        total += file.size;
    }
    return total;
}

static int by_last_use(const void *a, const void *b) {
    const listed_file *first = a, *second = b;
    return (first->used > second->used) - (first->used < second->used);
}

void trim_folder(const char *path, bool (*is_ours)(const char *name), uint64_t most) {
    DIR *folder = opendir(path);
    if (!folder)
        return;
    buffer list = {0};
    uint64_t total = list_files(folder, is_ours, &list);
    listed_file *files = (listed_file *)list.data;
    const size_t count = list.size / sizeof *files;
    if (count)
        qsort(files, count, sizeof *files, by_last_use);
    for (size_t i = 0; i < count && total > most; i++) {
        /* If this fails, another process has most likely removed it first. */
        unlinkat(dirfd(folder), files[i].name, 0);
        total -= files[i].size;
    }
    buffer_free(&list);
    closedir(folder);
}
