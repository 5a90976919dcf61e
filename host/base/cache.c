#include "base/cache.h"

#include "base/file.h"
#include "base/system.h"
#include "base/text.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { MAX_ENTRY_SIZE = 256 << 20, MAX_ORBITS_SIZE = 256 << 20 };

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
    format_text(name, sizeof name, "%s%016" PRIx64 ".bin", kind == CACHE_OF_ORBITS ? "orbits/" : "",
                key);
    return user_file_path(FOLDER_CACHE, name, make, path);
}

bool cache_load(cache_kind kind, uint64_t key, buffer *bytes, bool *has_passed) {
    buffer path = {0};
    failure ignored;
    bool ok = entry_path(kind, key, false, &path) &&
              read_file(path.data, MAX_ENTRY_SIZE, bytes, &ignored) &&
              bytes->size > sizeof(trailer);
    if (ok && kind == CACHE_OF_ORBITS)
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

/* Removes the oldest entry if they are too large together. Returns whether it did. */
static bool remove_oldest(const char *folder_path) {
    DIR *folder = opendir(folder_path);
    char oldest[256] = "";
    time_t earliest = 0;
    off_t total = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        struct stat status;
        if (!ends_with(entry->d_name, ".bin") || fstatat(dirfd(folder), entry->d_name, &status, 0))
            continue;
        total += status.st_size;
        if (!*oldest || status.st_mtime < earliest) {
            earliest = status.st_mtime;
            format_text(oldest, sizeof oldest, "%s", entry->d_name);
        }
    }
    const bool is_removed =
        folder && total > MAX_ORBITS_SIZE && !unlinkat(dirfd(folder), oldest, 0);
    if (folder)
        closedir(folder);
    return is_removed;
}

static void trim_orbits(void) {
    buffer folder = {0};
    for (bool goes_on = user_file_path(FOLDER_CACHE, "orbits", false, &folder); goes_on;)
        goes_on = remove_oldest(folder.data);
    buffer_free(&folder);
}

void cache_store(cache_kind kind, uint64_t key, const void *bytes, size_t size, bool has_passed) {
    buffer path = {0}, entry = {0};
    failure ignored;
    const trailer end = trailer_for(key, bytes, size, has_passed);
    buffer_append(&entry, bytes, size);
    buffer_append(&entry, &end, sizeof end);
    if (entry_path(kind, key, true, &path))
        write_file(path.data, &entry, &ignored);
    buffer_free(&path);
    buffer_free(&entry);
    if (kind == CACHE_OF_ORBITS)
        trim_orbits();
}
