/* Where a zoom's frames go: a video file, or a folder of numbered PNGs. */
#pragma once

#include "base/reporter.h"
#include "image/color.h"
#include "zoom/schedule.h"

typedef struct film film;

/* If `resumes`, a PNG that already shows its frame's location is left as it is. */
film *film_open(const char *path, const schedule *plan, bool resumes, reporter *watcher,
                failure *why);
/* Without any slash at its end. */
const char *film_path(const film *f);
bool film_add(film *f, uint32_t frame, const rgb8 *pixels, const char *location, failure *why);
bool film_finish(film *f, failure *why);
void film_close(film *f);
