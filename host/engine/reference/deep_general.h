/* The definition of the deep arithmetic for a general formula. */
#pragma once

#include "engine/reference/params.h"

/* One attempt, whose result may be in doubt. */
pixel_result attempt_pixel(const kernel_params *p, const attempt_view *attempt, pixel_coord pixel,
                           reporter *watcher);
/* A scalar_function, for a pixel that every attempt has left in doubt. */
pixel_result define_in_mpfr(const kernel_params *p, pixel_coord pixel, handover *from,
                            reporter *watcher);
/* A scalar_function: every attempt in turn, and then MPFR. */
pixel_result define_deep_general(const kernel_params *p, pixel_coord pixel, handover *from,
                                 reporter *watcher);
/* Chooses the view's attempts, and builds their table. `p` has been prepared for f64. */
bool build_deep_general(const request *req, reporter *watcher, kernel_params *p, failure *why);
