/* What is the same on every system. */
#include "base/os/file.h"

#include "base/os/native_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

bool is_standard_stream(const char *path) {
    return !strcmp(path, "-");
}

FILE *open_input(const char *path, failure *why) {
    FILE *stream = open_for_reading(path);
    if (!stream)
        (void)REFUSE(why, "cannot read it: %s", strerror(errno));
    return stream;
}

bool read_stream(FILE *stream, size_t limit, buffer *contents, failure *why) {
    char block[16384];
    size_t size = 0;
    do {
        size = fread(block, 1, sizeof block, stream);
        buffer_append(contents, block, size);
        if (contents->size > limit)
            return REFUSE(why, "it is larger than the limit of %zu MiB", limit >> 20);
    } while (size && !contents->lacked_memory);
    if (ferror(stream))
        return REFUSE(why, "cannot read it: %s", strerror(errno));
    return buffer_is_whole(contents, why);
}

bool read_file(const char *path, size_t limit, buffer *contents, failure *why) {
    FILE *stream = open_input(path, why);
    TRY(stream);
    const bool ok = read_stream(stream, limit, contents, why);
    fclose(stream);
    return ok;
}

bool set_aside(const char *path, const char *reason, reporter *log, failure *why) {
    buffer name = {0};
    bool is_free = false;
    for (uint32_t number = 1; number <= MOST_SET_ASIDE && !is_free; number++) {
        buffer_truncate(&name, 0);
        buffer_printf(&name, "%s.%u", path, number);
        is_free = !path_exists(buffer_text(&name));
    }
    bool ok = buffer_is_whole(&name, why);
    if (ok && (!is_free || !rename_path(path, name.data)))
        ok = FAIL(why, ESC_ERROR_IO, "%s %s, and cannot be set aside as %s: %s", path, reason,
                  name.data, strerror(is_free ? errno : EEXIST));
    if (ok)
        report(log, ESC_LOG_WARNING, "%s %s, and is now kept as %s", path, reason, name.data);
    buffer_free(&name);
    return ok;
}

bool map_file(const char *path, mapped_file *file, failure *why) {
    *file = (mapped_file){0};
    FILE *stream = open_input(path, why);
    TRY(stream);
    const bool ok = map_stream(stream, file, why);
    fclose(stream);
    return ok;
}

int folder_length(const char *path) {
    size_t length = strlen(path);
    while (length && !strchr(PATH_SEPARATORS, path[length - 1]))
        length--;
    return (int)length;
}

bool output_open(output_file *file, const char *path, failure *why) {
    *file = (output_file){0};
    file->stream = open_destination(file, path);
    if (!file->stream && errno == ENOMEM)
        return OUT_OF_MEMORY(why);
    if (!file->stream)
        return REFUSE(why, "cannot write '%s': %s; give a file in a writable folder", path,
                      strerror(errno));
    if (file->is_device)
        setvbuf(file->stream, NULL, _IONBF, 0);
    return true;
}

static bool write_failed(const output_file *file, failure *why) {
    if (errno == ENOMEM)
        return OUT_OF_MEMORY(why);
    return FAIL(why, ESC_ERROR_IO, "cannot write '%s': %s", file->path, strerror(errno));
}

bool output_write(output_file *file, const void *bytes, size_t size, failure *why) {
    if (file->memory) {
        buffer_append(file->memory, bytes, size);
        return buffer_is_whole(file->memory, why);
    }
    return !size ||
           (file->is_device ? write_to_device(file->stream, bytes, size)
                            : fwrite(bytes, 1, size, file->stream) == size) ||
           write_failed(file, why);
}

bool output_flush(output_file *file, failure *why) {
    FILE *stream = file->stream;
    if (!stream)
        return true;
    if (fflush(stream) || !name_temporary(file))
        return write_failed(file, why);
    file->stream = NULL;
    return fclose(stream) == 0 || write_failed(file, why);
}

bool output_commit(output_file *file, failure *why) {
    TRY(output_flush(file, why));
    if (file->temporary && !rename_path(file->temporary, file->path))
        return write_failed(file, why);
    free(file->temporary);
    file->temporary = NULL;
    return true;
}

void output_close(output_file *file) {
    if (file->stream)
        fclose(file->stream);
    if (file->temporary)
        remove_path(file->temporary);
    free(file->temporary);
    free(file->path);
    *file = (output_file){0};
}

bool output_finish(output_file *file, const buffer *contents, failure *why) {
    return !file->stream ||
           (buffer_is_whole(contents, why) &&
            output_write(file, contents->data, contents->size, why) && output_commit(file, why));
}

bool output_map(const output_file *file, mapped_file *contents, failure *why) {
    return map_stream(file->stream, contents, why);
}

bool write_file(const char *path, const buffer *contents, failure *why) {
    output_file file;
    bool ok = output_open(&file, path, why);
    ok = ok && output_finish(&file, contents, why);
    output_close(&file);
    return ok;
}
