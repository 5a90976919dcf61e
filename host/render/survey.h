/* Small probes of a scene on the host. They need no device, so they give every device the same. */
#pragma once

#include "deep/orbit.h"

/* How far a pixel seems to move, in the plane, for each unit of relative rounding error at every
 * step of its orbit. All but a few of the pixels that escape do better. */
double survey_error_gain(const scene *s);

/* An iteration limit beyond which hardly any pixel of the view still escapes. `store` may be NULL.
 */
bool survey_max_iter(const scene *s, bool is_deep, orbit_store *store, reporter *watcher,
                     uint32_t *max_iter, failure *why);
