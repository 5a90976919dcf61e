#include "base/os/cache_folder.h"

#include "base/os/file.h"
#include "base/text.h"

#include <stdlib.h>

typedef struct {
    char name[32];
    int64_t used;
    uint64_t size;
} listed_file;

typedef struct {
    bool (*is_ours)(const char *name);
    buffer files; /* of listed_file */
    uint64_t total;
} folder_listing;

static void add_file(void *user, const char *name, int64_t used, uint64_t size) {
    folder_listing *list = user;
    if (!list->is_ours(name))
        return;
    listed_file file = {.used = used, .size = size};
    format_text(file.name, sizeof file.name, "%s", name);
    buffer_append(&list->files, &file, sizeof file);
    list->total += size;
}

static int by_last_use(const void *a, const void *b) {
    const listed_file *first = a, *second = b;
    return (first->used > second->used) - (first->used < second->used);
}

void trim_folder(const char *path, bool (*is_ours)(const char *name), uint64_t most) {
    folder_listing list = {.is_ours = is_ours};
    list_folder(path, add_file, &list);
    listed_file *files = (listed_file *)list.files.data;
    const size_t count = list.files.size / sizeof *files;
    if (count)
        qsort(files, count, sizeof *files, by_last_use);
    for (size_t i = 0; i < count && list.total > most; i++) {
        buffer file = {0};
        buffer_printf(&file, "%s/%s", path, files[i].name);
        /* If this fails, another process has most likely removed it first. */
        if (!file.lacked_memory)
            remove_path(file.data);
        buffer_free(&file);
        list.total -= files[i].size;
    }
    buffer_free(&list.files);
}
