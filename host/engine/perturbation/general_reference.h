/* A reference orbit of a general formula, as the records and the linear steps that
 * cl/abi/perturbed_abi.h lays out. */
#pragma once

#include "base/reporter.h"
#include "fractal/general/perturbed_formula.h"
#include "fractal/request.h"

typedef struct {
    attempt_view view; /* with the largest tolerance that will do, and no `handover` */
    mpfr_prec_t bits;
    bool is_cut_short; /* by the room that it had */
} general_reference;

/* Appends the orbit of this place in the grid to `table`, in about `room` bytes at most. It starts
 * with the `bits` in `out`, and takes more if the orbit needs them. */
bool add_general_reference(const request *req, const perturbed_formula *f, point place, size_t room,
                           reporter *watcher, buffer *table, general_reference *out, failure *why);
