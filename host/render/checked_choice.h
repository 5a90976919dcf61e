/* The arithmetic and the shortcuts that a render takes: the fastest that pass a check on a sample
 * of its pixels. */
#pragma once

#include "render/precision.h"

typedef struct {
    uint32_t checked_pixels;
    bool has_changed; /* The estimate's own choice failed. */
    bool is_coarse;   /* Nothing that it may take resolves the view, and it has warned of that. */
} choice_report;

/* `store` may be NULL. Call params_free() whether or not this succeeds. */
bool choose_params(const request *req, fp64_kind fp64, orbit_store *store, reporter *watcher,
                   kernel_params *out, choice_report *found, failure *why);
