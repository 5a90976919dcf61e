/* Reading files, and writing them so that they appear whole or not at all. */
#pragma once

#include "base/buffer.h"
#include "base/reporter.h"

#include <stdio.h>

/* Whether it is "-", which means standard input or standard output. */
bool is_standard_stream(const char *path);

/* As fopen(), remove() and rename(), whose paths are UTF-8 on every system. They set errno. */
FILE *open_stream(const char *path, const char *mode);
void remove_path(const char *path);
bool rename_path(const char *from, const char *to);
/* As fseek() and ftell(), in files of any size. */
bool seek_stream(FILE *stream, int64_t offset, int from);
int64_t stream_position(FILE *stream);

/* NULL, with the cause as bad input, if `path` cannot be read. */
FILE *open_input(const char *path, failure *why);
/* Appends the rest of `stream` to `contents`, refusing to let that grow past `limit` bytes. */
bool read_stream(FILE *stream, size_t limit, buffer *contents, failure *why);
bool read_file(const char *path, size_t limit, buffer *contents, failure *why);

#ifdef _WIN32
#define PATH_SEPARATORS "/\\:"
#else
#define PATH_SEPARATORS "/"
#endif

/* The length of the path up to and including its last separator; 0 if it has none. */
int folder_length(const char *path);
bool path_exists(const char *path);
enum { MOST_SET_ASIDE = 99 };
/* Renames a file that is in the way to the first free PATH.N, with a warning that gives `reason`.
 */
bool set_aside(const char *path, const char *reason, reporter *log, failure *why);
/* Makes a folder unless it is there. False, with errno set, if it then cannot be written to. */
bool ensure_folder(const char *path, bool *is_new);

/* A whole file, read only as it is touched. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
} mapped_file;

bool map_file(const char *path, mapped_file *file, failure *why);
void unmap_file(mapped_file *file);

/* Bytes go to a temporary file beside `path`, which takes its place on commit. */
typedef struct {
    FILE *stream;
    char *path;
    bool is_device;   /* a pipe or a device, which is written to directly */
    bool is_standard; /* It is standard output, which counts as a device. */
    bool is_unnamed;  /* the temporary file gets a name only at the end */
    char *temporary;  /* NULL until then */
    buffer *memory;   /* If this is set, there is no file, and output_write() appends to it. */
} output_file;

/* An unwritable path is bad input. Call output_close() whether or not this succeeds. */
bool output_open(output_file *file, const char *path, failure *why);
bool output_is_terminal(const output_file *file);
/* Appends a path by which another program can write the temporary file. */
void output_path_for_others(const output_file *file, buffer *path);
/* What another program has written to the temporary file. */
bool output_map(const output_file *file, mapped_file *contents, failure *why);
bool output_write(output_file *file, const void *bytes, size_t size, failure *why);
/* Hands everything to the system, so that a full disk shows before any file is replaced.
 * This and output_commit() do nothing with a file that was never opened. */
bool output_flush(output_file *file, failure *why);
bool output_commit(output_file *file, failure *why);
/* Removes the temporary file unless it was committed. */
void output_close(output_file *file);

/* Writes `contents` and commits, unless the file was never opened. */
bool output_finish(output_file *file, const buffer *contents, failure *why);
/* Makes an empty file among the temporary ones, which the caller removes. */
bool make_scratch_file(buffer *path, failure *why);
bool write_file(const char *path, const buffer *contents, failure *why);
