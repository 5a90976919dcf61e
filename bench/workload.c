#include "workload.h"

#include "base/os/memory.h"
#include "base/os/system.h"
#include "engine/reference/compare.h"

bool workload_prepare(workload *w, const request *req, const arithmetic *a, reporter *watcher,
                      failure *why) {
    *w = (workload){.arithmetic = a, .watcher = watcher};
    w->whole = region_of_rows(req->grid.width, 0, req->grid.height);
    if (w->whole.pixels > usable_memory() / 64)
        return REFUSE(why, "--size is too large to benchmark: two whole fields must fit in memory");
    TRY(prepare_params(a, req, NULL, watcher, &w->params, why));
    TRY(planes_allocate(&w->right, w->whole.pixels, w->params.channels, why));
    TRY(planes_allocate(&w->scratch, w->whole.pixels, w->params.channels, why));
    const double start = now();
    TRY(scalar_compute(&w->params, &w->whole, w->right, watcher, 0, why));
    w->reference_seconds = now() - start;
    for (size_t i = 0; i < w->whole.pixels; i++)
        w->iterations += pixel_iterations(w, i);
    return true;
}

bool workload_from_words(workload *w, const char *words, const arithmetic *a, reporter *watcher,
                         failure *why) {
    *w = (workload){0};
    scene *s = scene_from_words(words, a->default_bailout, why);
    const bool ok = s && workload_prepare(w, &s->request, a, watcher, why);
    scene_destroy(s);
    return ok;
}

void workload_free(workload *w) {
    params_free(&w->params);
    planes_free(&w->right);
    planes_free(&w->scratch);
    *w = (workload){0};
}

bool render_checked(workload *w, renderer *r, uint64_t *wrong_pixels, failure *why) {
    const strategy *s = renderer_describe(r).plan->strategy;
    planes_fill(w->scratch, w->whole.pixels, UNWRITTEN);
    *renderer_describe(r).stats = (render_stats){0};
    TRY(render_region(r, &w->whole, w->scratch, 0, why));
    if (s && s->guesses)
        return count_wrong_pixels(&w->whole, w->scratch, w->right, wrong_pixels, why);
    return compare_planes(&w->params, &w->whole, w->scratch, w->right, why);
}
