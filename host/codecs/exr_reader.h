/* Reading an EXR file: ours, Kalles Fraktaler's or Fraktaler 3's. */
#pragma once

#include "base/os/file.h"
#include "base/reporter.h"
#include "codecs/exr_rows.h"

bool is_exr_signature(const void *bytes, size_t size);

/* Writes its counts as a field file, with those of the `wanted` channels that it has. `layout` gets
 * what would write them to an EXR again. */
bool convert_exr_to_field(const char *path, channel_set wanted, output_file *field,
                          exr_layout *layout, reporter *watcher, failure *why);
