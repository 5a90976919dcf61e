#include "sizing.h"

#include "base/os/system.h"
#include "engine/reference/compare.h"

#include <math.h>

/* Of the fastest strategy's run. The slowest takes several times as long. */
#define WANTED_SECONDS 0.015
#define MOST_REFERENCE_SECONDS 4.0
#define MOST_PIXELS 8e6

/* In plain steps, with what it costs to start and store a pixel. */
static bool probe_pixel_work(const request *req, const arithmetic *a, reporter *watcher,
                             double *work, failure *why) {
    enum { PROBES = 1024, STEPS_A_PIXEL = 40 };
    pixel_coord places[PROBES];
    sample samples[PROBES];
    orbit_notes notes[PROBES];
    for (size_t i = 0; i < PROBES; i++) {
        const point place = grid_scatter(&req->grid, i);
        places[i] = (pixel_coord){(uint32_t)place.x, (uint32_t)place.y};
    }
    const region scattered = {.pixels = PROBES, .list = places};
    kernel_params params;
    bool ok = prepare_params(a, req, NULL, watcher, &params, why);
    ok = ok && scalar_compute(&params, &scattered, (planes){.samples = samples, .notes = notes},
                              watcher, 0, why);
    *work = STEPS_A_PIXEL;
    for (size_t i = 0; ok && i < PROBES; i++)
        *work += (double)notes[i].work / PROBES;
    params_free(&params);
    return ok;
}

/* Plain steps a second, roughly. A GPU's rates were measured once, and are cached. */
static double nominal_rate(const device *d, const arithmetic *a) {
    const double cost = (a->deep.build ? find_arithmetic(a->deep.finisher) : a)->step_cost;
    if (d->rates.f32_rate == 0)
        return 1e9 * d->compute_units * MIN(d->native_floats, 8) / cost;
    const double operations = 4 * (a->needs_fp64 ? d->rates.fp64_cost : cost * d->rates.fma_cost);
    return d->rates.f32_rate / operations;
}

bool choose_scale(const request *req, const plan *p, const device *d, reporter *watcher,
                  double *scale, failure *why) {
    double work = 0;
    TRY(probe_pixel_work(req, p->arithmetic, watcher, &work, why));
    const double reference_rate = 2e8 * processor_count() / (p->arithmetic->has_pairs ? 6 : 1);
    const double long_enough = WANTED_SECONDS * nominal_rate(d, p->arithmetic) / work;
    const double checkable = fmin(MOST_REFERENCE_SECONDS * reference_rate / work, MOST_PIXELS);
    const double pixels = fmin(fmax(long_enough, pixels_to_fill(p)), checkable);
    *scale = sqrt(pixels / req->grid.width / req->grid.height);
    return true;
}
