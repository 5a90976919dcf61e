#include "engine/perturbation/attraction.h"

/* The more weakly a cycle attracts, the smaller the disc must be. */
#define FIRST_SHARE 0x1p-8
#define LEAST_SHARE 0x1p-20

static bool has_returned(const attraction *a, uint32_t phase, floatexp z) {
    if (phase != a->phase)
        return false;
    const floatexp gap = floatexp_abs(floatexp_add(z, floatexp_times(a->centre, -1)));
    return floatexp_is_less(floatexp_add(gap, a->radius), floatexp_times(a->first_radius, 0.5));
}

/* The disc's radius after a step. A fold moves no two points further apart, so only the step's
 * degree and scale count. */
static floatexp grown(floatexp radius, floatexp size, const formula_step *step) {
    const floatexp largest = floatexp_add(size, radius);
    for (uint32_t i = 1; i < step->degree; i++)
        radius = floatexp_mul(radius, largest);
    return floatexp_times(radius, step->scale * step->degree);
}

void seek_attraction(attraction *a, const formula *f, uint64_t index, uint32_t phase, floatexp z) {
    a->is_proved = a->is_proved || (a->window_end && has_returned(a, phase, z));
    if (a->is_proved)
        return;
    const bool is_new_window = index >= a->window_end;
    if (is_new_window) {
        a->share = a->window_end ? MAX(a->share / 16, LEAST_SHARE) : FIRST_SHARE;
        a->window_end = 3 * index;
    }
    /* The disc moves to wherever it is largest beside z, as only there can doubles see a return. */
    const floatexp size = floatexp_abs(z);
    if (is_new_window || floatexp_is_less(floatexp_times(size, 2 * a->share), a->radius)) {
        a->centre = z;
        a->phase = phase;
        a->first_radius = a->radius = floatexp_times(size, a->share);
    }
    a->radius = grown(a->radius, size, &f->steps[phase]);
}
