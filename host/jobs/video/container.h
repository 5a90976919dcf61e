/* Whether a video file was written to its end, judged by the sizes that it declares. */
#pragma once

#include "base/os/file.h"

/* Also of QuickTime. */
bool is_whole_mp4(const mapped_file *file);
/* Also of WebM. */
bool is_whole_matroska(const mapped_file *file);
bool is_whole_gif(const mapped_file *file);
