/* For O_TMPFILE, which is used only where it exists. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)

#include "base/os/native_file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

FILE *open_stream(const char *path, const char *mode) {
    return fopen(path, mode);
}

void remove_path(const char *path) {
    remove(path);
}

bool rename_path(const char *from, const char *to) {
    return rename(from, to) == 0;
}

bool seek_stream(FILE *stream, int64_t offset, int from) {
    return fseeko(stream, (off_t)offset, from) == 0;
}

int64_t stream_position(FILE *stream) {
    return ftello(stream);
}

FILE *open_for_reading(const char *path) {
    struct stat status;
    if (is_standard_stream(path))
        return fdopen(dup(STDIN_FILENO), "rb");
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        errno = EISDIR;
        return NULL;
    }
    return fopen(path, "rb");
}

bool path_exists(const char *path) {
    return !access(path, F_OK);
}

bool ensure_folder(const char *path, bool *is_new) {
    struct stat status;
    *is_new = !mkdir(path, 0777);
    if (*is_new || errno != EEXIST)
        return *is_new;
    const bool is_folder = !stat(path, &status) && S_ISDIR(status.st_mode);
    errno = ENOTDIR;
    return is_folder && !access(path, W_OK);
}

bool map_stream(FILE *stream, mapped_file *file, failure *why) {
    struct stat status = {0};
    *file = (mapped_file){0};
    if (fstat(fileno(stream), &status) || !S_ISREG(status.st_mode))
        return REFUSE(why, "it is not a regular file");
    if (!status.st_size)
        return true;
    const void *bytes =
        mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, fileno(stream), 0);
    if (bytes == MAP_FAILED)
        return REFUSE(why, "cannot read it: %s", strerror(errno));
    *file = (mapped_file){bytes, (size_t)status.st_size};
    return true;
}

void unmap_file(mapped_file *file) {
    if (file->bytes)
        munmap((void *)file->bytes, file->size);
    *file = (mapped_file){0};
}

enum { LINK_PATH_SIZE = 32 };

static const char *descriptor_path(int descriptor, char path[LINK_PATH_SIZE]) {
    snprintf(path, LINK_PATH_SIZE, "/proc/self/fd/%d", descriptor);
    return path;
}

/* A file with no name leaves nothing behind, even after SIGKILL. */
static int open_unnamed(const output_file *file) {
    int descriptor = -1;
#ifdef O_TMPFILE
    buffer folder = {0};
    char link[LINK_PATH_SIZE];
    buffer_printf(&folder, "%.*s.", folder_length(file->path), file->path);
    descriptor = open(buffer_text(&folder), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    buffer_free(&folder);
    if (descriptor >= 0 && access(descriptor_path(descriptor, link), F_OK)) {
        close(descriptor);
        descriptor = -1;
    }
#else
    (void)file;
#endif
    return descriptor;
}

/* Finds a free temporary name, for the file `unnamed` or, if that is -1, for a new one. */
static int claim_temporary(output_file *file, int unnamed) {
    for (uint32_t attempt = 0;; attempt++) {
        buffer name = {0};
        char link[LINK_PATH_SIZE];
        buffer_printf(&name, "%.*s.escapade-%ld-%u.tmp", folder_length(file->path), file->path,
                      (long)getpid(), attempt);
        if (!name.data)
            return -1;
        const int result = unnamed < 0
                               ? open(name.data, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666)
                               : linkat(AT_FDCWD, descriptor_path(unnamed, link), AT_FDCWD,
                                        name.data, AT_SYMLINK_FOLLOW);
        if (result >= 0) {
            file->temporary = name.data;
            return result;
        }
        const int error = errno;
        buffer_free(&name);
        errno = error;
        if (error != EEXIST)
            return -1;
    }
}

/* Returns a descriptor, or -1 with errno set. */
static int open_descriptor(output_file *file, const char *path) {
    if (is_standard_stream(path)) {
        file->path = strdup("standard output");
        file->is_device = true;
        file->is_standard = true;
        return file->path ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) : -1;
    }
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || !*path || path[strlen(path) - 1] == '/'))
        return -1;
    const bool replaces = exists && S_ISREG(old.st_mode);
    /* Replace what a symbolic link points at, not the link. */
    struct stat own;
    const bool is_link = replaces && lstat(path, &own) == 0 && S_ISLNK(own.st_mode);
    file->path = is_link ? realpath(path, NULL) : strdup(path);
    if (!file->path || (replaces && access(path, W_OK)))
        return -1;
    file->is_device = exists && !replaces;
    if (file->is_device)
        return open(path, O_WRONLY | O_CLOEXEC);
    int descriptor = open_unnamed(file);
    file->is_unnamed = descriptor >= 0;
    if (!file->is_unnamed)
        descriptor = claim_temporary(file, -1);
    if (descriptor >= 0 && replaces)
        fchmod(descriptor, old.st_mode & 0777);
    return descriptor;
}

FILE *open_destination(output_file *file, const char *path) {
    const int descriptor = open_descriptor(file, path);
    if (descriptor < 0)
        return NULL;
#ifdef F_SETNOSIGPIPE
    /* macOS sends SIGPIPE to any thread, so blocking it in the one that writes is not enough. */
    if (file->is_device)
        fcntl(descriptor, F_SETNOSIGPIPE, 1);
#endif
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream) {
        close(descriptor);
        errno = ENOMEM;
    }
    return stream;
}

bool name_temporary(output_file *file) {
    return !file->is_unnamed || !claim_temporary(file, fileno(file->stream));
}

bool output_is_terminal(const output_file *file) {
    return file->stream && isatty(fileno(file->stream));
}

/* Writes through to a pipe. If that has closed, SIGPIPE would end the program that embeds us. */
bool write_to_device(FILE *stream, const void *bytes, size_t size) {
    sigset_t broken_pipe, before, pending;
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);
    const bool ok = fwrite(bytes, 1, size, stream) == size;
    const int error = errno;
    if (!ok && !sigpending(&pending) && sigismember(&pending, SIGPIPE))
        sigwait(&broken_pipe, &(int){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = error;
    return ok;
}

bool make_scratch_file(buffer *path, failure *why) {
    const char *folder = getenv("TMPDIR");
    buffer_printf(path, "%s/escapade-XXXXXX", folder && *folder ? folder : "/tmp");
    TRY(buffer_is_whole(path, why));
    const int descriptor = mkstemp(path->data);
    if (descriptor < 0)
        return FAIL(why, ESC_ERROR_IO, "cannot write '%s': %s", path->data, strerror(errno));
    close(descriptor);
    return true;
}

void output_path_for_others(const output_file *file, buffer *path) {
    if (file->is_unnamed)
        buffer_printf(path, "/proc/%ld/fd/%d", (long)getpid(), fileno(file->stream));
    else
        buffer_printf(path, "%s", file->temporary);
}
