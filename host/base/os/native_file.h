/* What each system supplies to file.c, beside the functions of file.h that it defines itself. Those
 * without a `why` set errno when they fail. */
#pragma once

#include "base/os/file.h"

/* It takes "-" for standard input, and refuses a folder. */
FILE *open_for_reading(const char *path);
bool map_stream(FILE *stream, mapped_file *file, failure *why);
/* Opens the device, or the temporary file, and sets all of `file` but its stream. */
FILE *open_destination(output_file *file, const char *path);
/* Gives the temporary file a name, if it has none yet. */
bool name_temporary(output_file *file);
bool write_to_device(FILE *stream, const void *bytes, size_t size);
