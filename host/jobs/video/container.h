/* Whether a video file was written to its end, judged by the sizes that it declares. */
#pragma once

#include "base/os/file.h"

bool is_whole_mp4(const mapped_file *file);
bool is_whole_webm(const mapped_file *file);
