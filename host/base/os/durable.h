/* Waiting until files would outlast a power cut. This is slow, so it is done only before the one
 * other copy of some work is removed. */
#pragma once

#include "base/os/file.h"

/* A file's bytes. Its name is a part of its folder, which must be synced after it. */
bool sync_file(const char *path, failure *why);
/* The names in the folder that holds `path`. */
bool sync_folder_of(const char *path, failure *why);
/* Both, for a committed output. It does nothing with one that was never opened. */
bool sync_output(const output_file *file, failure *why);
