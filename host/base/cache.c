#include "base/cache.h"

#include "base/file.h"
#include "base/system.h"
#include "base/text.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { MAX_ENTRY_SIZE = 256 << 20, MAX_FOLDER_SIZE = 256 << 20, KEY_DIGITS = 16 };

static const char *const folders[] = {[CACHE_OF_DEVICES] = "", [CACHE_OF_ORBITS] = "orbits/"};

/* It follows the bytes, so that a truncated file has none. */
typedef struct {
    char magic[8];
    uint64_t key, size, checksum, has_passed;
} trailer;

static trailer trailer_for(uint64_t key, const void *bytes, size_t size, bool has_passed) {
    return (trailer){"ESCBIN3", key, size, crc32_z(0, bytes, size), has_passed};
}

static bool entry_path(cache_kind kind, uint64_t key, bool make, buffer *path) {
    char name[32];
    format_text(name, sizeof name, "%s%0*" PRIx64 ".bin", folders[kind], KEY_DIGITS, key);
    return user_file_path(FOLDER_CACHE, name, make, path);
}

bool cache_load(cache_kind kind, uint64_t key, buffer *bytes, bool *has_passed) {
    buffer path = {0};
    failure ignored;
    bool ok = entry_path(kind, key, false, &path) &&
              read_file(path.data, MAX_ENTRY_SIZE, bytes, &ignored) &&
              bytes->size > sizeof(trailer);
    /* An entry's time is that of its last use. */
    if (ok)
        utimensat(AT_FDCWD, path.data, NULL, 0);
    buffer_free(&path);
    if (ok) {
        const size_t size = bytes->size - sizeof(trailer);
        *has_passed = bytes->data[size + offsetof(trailer, has_passed)];
        const trailer wanted = trailer_for(key, bytes->data, size, *has_passed);
        ok = !memcmp(bytes->data + size, &wanted, sizeof wanted);
        buffer_truncate(bytes, size);
    }
    return ok;
}

typedef struct {
    char name[KEY_DIGITS + sizeof ".bin"];
    time_t used;
    uint64_t size;
} listed_entry;

static bool is_entry_name(const char *name) {
    return strspn(name, "0123456789abcdef") == KEY_DIGITS && !strcmp(name + KEY_DIGITS, ".bin");
}

/* Appends a listed_entry for each, and returns their total size. */
static uint64_t list_entries(DIR *folder, buffer *list) {
    uint64_t total = 0;
    for (const struct dirent *found; (found = readdir(folder));) {
        struct stat status;
        if (!is_entry_name(found->d_name) || fstatat(dirfd(folder), found->d_name, &status, 0))
            continue;
        listed_entry entry = {.used = status.st_mtime, .size = (uint64_t)status.st_size};
        memcpy(entry.name, found->d_name, sizeof entry.name);
        buffer_append(list, &entry, sizeof entry);
        total += entry.size;
    }
    return total;
}

static int by_last_use(const void *a, const void *b) {
    const listed_entry *first = a, *second = b;
    return (first->used > second->used) - (first->used < second->used);
}

/* Removes the entries that were used longest ago, until `size` more bytes fit. */
static void make_room(cache_kind kind, uint64_t size) {
    buffer path = {0}, list = {0};
    DIR *folder =
        user_file_path(FOLDER_CACHE, folders[kind], false, &path) ? opendir(path.data) : NULL;
    buffer_free(&path);
    if (!folder)
        return;
    uint64_t total = size + list_entries(folder, &list);
    listed_entry *entries = (listed_entry *)list.data;
    const size_t count = list.size / sizeof *entries;
    if (count)
        qsort(entries, count, sizeof *entries, by_last_use);
    for (size_t i = 0; i < count && total > MAX_FOLDER_SIZE; i++) {
        /* If this fails, another process has most likely removed it first. */
        unlinkat(dirfd(folder), entries[i].name, 0);
        total -= entries[i].size;
    }
    buffer_free(&list);
    closedir(folder);
}

void cache_store(cache_kind kind, uint64_t key, const void *bytes, size_t size, bool has_passed) {
    buffer path = {0}, entry = {0};
    failure ignored;
    const trailer end = trailer_for(key, bytes, size, has_passed);
    buffer_append(&entry, bytes, size);
    buffer_append(&entry, &end, sizeof end);
    make_room(kind, entry.size);
    if (entry_path(kind, key, true, &path))
        write_file(path.data, &entry, &ignored);
    buffer_free(&path);
    buffer_free(&entry);
}
