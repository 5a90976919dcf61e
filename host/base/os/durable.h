/* Waiting until files would outlast a power cut. This is slow, so it is done only before the one
 * other copy of some work is removed. */
#pragma once

#include "base/os/file.h"

/* Syncs a file's bytes. Its name is a part of its folder, which must be synced after it. */
bool sync_file(const char *path, failure *why);
/* Syncs the names in the folder that holds `path`. */
bool sync_folder_of(const char *path, failure *why);
/* Syncs a committed output and its folder. It does nothing with an output that was never opened. */
bool sync_output(const output_file *file, failure *why);
