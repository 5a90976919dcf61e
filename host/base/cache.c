#include "base/cache.h"

#include "base/os/cache_folder.h"
#include "base/os/file.h"
#include "base/os/system.h"
#include "base/text.h"

#include <inttypes.h>
#include <string.h>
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
    if (ok)
        mark_as_used(path.data);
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

static bool is_entry_name(const char *name) {
    return strspn(name, "0123456789abcdef") == KEY_DIGITS && !strcmp(name + KEY_DIGITS, ".bin");
}

static void make_room(cache_kind kind, uint64_t size) {
    buffer path = {0};
    if (user_file_path(FOLDER_CACHE, folders[kind], false, &path))
        trim_folder(path.data, is_entry_name, MAX_FOLDER_SIZE - MIN(size, MAX_FOLDER_SIZE));
    buffer_free(&path);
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

bool cache_has(cache_kind kind, uint64_t key) {
    buffer path = {0};
    const bool exists = entry_path(kind, key, false, &path) && path_exists(path.data);
    buffer_free(&path);
    return exists;
}

bool cache_is_writable(void) {
    buffer path = {0};
    const bool is_writable =
        user_file_path(FOLDER_CACHE, "", true, &path) && ensure_folder(path.data, &(bool){false});
    buffer_free(&path);
    return is_writable;
}
