/* A deep view of a general formula. Each pixel makes the view's attempts in turn, until one leaves
 * it in no doubt. If none does, it is iterated in MPFR. */
#pragma once

#include "base/reporter.h"
#include "fractal/general/perturbed_formula.h"
#include "fractal/request.h"

enum { MOST_REFERENCES = 64, MOST_ATTEMPTS = 2 * MOST_REFERENCES };

typedef struct {
    const request *request; /* its own copy */
    perturbed_formula formula;
    attempt_view attempts[MOST_ATTEMPTS];
    uint32_t attempt_count;
    mpfr_prec_t bits; /* for MPFR */
    uint32_t reference_count;
    double direct_share; /* of the pixels, by a sample, that are left to MPFR */
    bool lacks_room;     /* A reference was too long to keep. */
} perturbed_view;

/* It has no attempts yet. Returns NULL on failure. */
perturbed_view *perturbed_view_create(const request *req, failure *why);
void perturbed_view_destroy(perturbed_view *v);
/* Whether it needs many references, or MPFR for many pixels. The second function then says why. */
bool is_slow_view(const perturbed_view *v);
void explain_slowness(const perturbed_view *v, reporter *log);

static inline bool is_in_doubt(float offset) {
    return offset == DOUBTFUL_SHARE - 1;
}
