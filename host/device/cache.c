#include "device/cache.h"

#include "base/file.h"
#include "base/system.h"
#include "base/text.h"

#include <inttypes.h>
#include <string.h>
#include <zlib.h>

enum { MAX_BINARY_SIZE = 256 << 20 };

/* It follows the binary, so that a truncated file has none. */
typedef struct {
    char magic[8];
    uint64_t key, size, checksum, has_passed;
} trailer;

static trailer trailer_for(uint64_t key, const void *binary, size_t size, bool has_passed) {
    return (trailer){"ESCBIN3", key, size, crc32_z(0, binary, size), has_passed};
}

static bool entry_path(uint64_t key, bool make, buffer *path) {
    char name[32];
    format_text(name, sizeof name, "%016" PRIx64 ".bin", key);
    return user_file_path(FOLDER_CACHE, name, make, path);
}

bool cache_load(uint64_t key, buffer *binary, bool *has_passed) {
    buffer path = {0};
    failure ignored;
    bool ok = entry_path(key, false, &path) &&
              read_file(path.data, MAX_BINARY_SIZE, binary, &ignored) &&
              binary->size > sizeof(trailer);
    buffer_free(&path);
    if (ok) {
        const size_t size = binary->size - sizeof(trailer);
        *has_passed = binary->data[size + offsetof(trailer, has_passed)];
        const trailer wanted = trailer_for(key, binary->data, size, *has_passed);
        ok = !memcmp(binary->data + size, &wanted, sizeof wanted);
        buffer_truncate(binary, size);
    }
    return ok;
}

void cache_store(uint64_t key, const void *binary, size_t size, bool has_passed) {
    buffer path = {0}, entry = {0};
    failure ignored;
    const trailer end = trailer_for(key, binary, size, has_passed);
    buffer_append(&entry, binary, size);
    buffer_append(&entry, &end, sizeof end);
    if (entry_path(key, true, &path))
        write_file(path.data, &entry, &ignored);
    buffer_free(&path);
    buffer_free(&entry);
}
