#include "engine/perturbation/perturbed_view.h"

#include "engine/perturbation/precise.h"

#include <stdlib.h>

enum { MANY_REFERENCES = 16 };
#define LARGE_SHARE 0.005

perturbed_view *perturbed_view_create(const request *req, failure *why) {
    perturbed_view *v = allocate(1, sizeof *v, why);
    if (!v)
        return NULL;
    v->bits = precise_bits(req);
    v->direct_share = 1;
    v->request = request_copy(req, why);
    if (v->request && perturb_formula(req->formula.general, req->channels, &v->formula, why))
        return v;
    perturbed_view_destroy(v);
    return NULL;
}

void perturbed_view_destroy(perturbed_view *v) {
    if (!v)
        return;
    perturbed_formula_free(&v->formula);
    request_destroy(v->request);
    free(v);
}

bool is_slow_view(const perturbed_view *v) {
    return v->direct_share > LARGE_SHARE || v->reference_count > MANY_REFERENCES;
}

void explain_slowness(const perturbed_view *v, reporter *log) {
    if (v->formula.obstacle)
        report(log, ESC_LOG_NOTE,
               "this view is slow: every pixel is iterated in arbitrary precision. The formula "
               "cannot be perturbed, as %s",
               v->formula.obstacle);
    else if (v->direct_share > LARGE_SHARE)
        report(log, ESC_LOG_NOTE,
               "this view is slow: about %.0f%% of its pixels are iterated in arbitrary precision, "
               "as %s",
               ceil(100 * v->direct_share),
               v->lacks_room ? "its reference orbits are too long to keep"
                             : "they part from every reference orbit at a branch, a cut or a "
                               "cancellation");
    else if (is_slow_view(v))
        report(log, ESC_LOG_NOTE,
               "this view is slow: its pixels part ways at branches, cuts or critical points, and "
               "need %u reference orbits",
               v->reference_count);
}
