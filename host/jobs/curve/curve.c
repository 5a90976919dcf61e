#include "jobs/curve/curve.h"

#include "engine/opencl/program.h"

#include <math.h>
#include <stdlib.h>

bool curve_allocate(curve *c, failure *why) {
    return (c->heights = allocate(curve_points(c), sizeof *c->heights, why));
}

void curve_free(curve *c) {
    free(c->heights);
    c->heights = NULL;
}

height_range curve_range(const curve *c, size_t first, size_t last) {
    int64_t low = c->heights[first], high = low;
    for (size_t i = first; i <= last; i++) {
        low = MIN(low, c->heights[i]);
        high = MAX(high, c->heights[i]);
    }
    return (height_range){(double)low / CURVE_UNIT, (double)high / CURVE_UNIT};
}

/* A standard normal number for each node of the tree, by Philox 2x32-10 and Box and Muller. */
static double gaussian(uint32_t node, uint32_t key) {
    uint32_t a = node, b = 0;
    for (int round = 0; round < 10; round++, key += 0x9e3779b9U) {
        const uint64_t product = (uint64_t)a * 0xd256d193U;
        a = (uint32_t)(product >> 32) ^ key ^ b;
        b = (uint32_t)product;
    }
    return sqrt(-2 * log(((a >> 8) + 1) * 0x1p-24)) * cos(2 * M_PI * (b >> 8) * 0x1p-24);
}

/* The root is level 0. */
static float spread_of(const curve *c, uint32_t level) {
    return (float)(CURVE_UNIT * exp2(-c->hurst * (level + 1)));
}

static uint32_t middle_of(const curve *c, uint32_t level, uint32_t node) {
    return (2 * node + 1) << (c->levels - 1 - level);
}

/* The definition: the middle of the node's segment, displaced. */
static int64_t node_height(const curve *c, uint32_t level, uint32_t node) {
    const uint32_t middle = middle_of(c, level, node), half_span = middle_of(c, level, 0);
    const double displacement = gaussian((1U << level) + node, c->seed) * spread_of(c, level);
    return ((c->heights[middle - half_span] + c->heights[middle + half_span]) >> 1) +
           (int64_t)displacement;
}

void curve_by_reference(curve *c) {
    for (uint32_t level = 0; level < c->levels; level++)
        for (uint32_t node = 0; node < 1U << level; node++)
            c->heights[middle_of(c, level, node)] = node_height(c, level, node);
}

bool check_curve(const curve *c, failure *why) {
    for (uint32_t level = 0; level < c->levels; level++) {
        for (uint32_t node = 0; node < 1U << level; node++) {
            const uint32_t at = middle_of(c, level, node);
            const double wanted = (double)node_height(c, level, node);
            if (fabs((double)c->heights[at] - wanted) > 1e-3 * spread_of(c, level))
                return FAIL(why, ESC_ERROR_MISMATCH,
                            "point %u: height %.9g, but the reference gives %.9g", at,
                            curve_height(c, at), wanted / CURVE_UNIT);
        }
    }
    return true;
}

static bool displace_level(const curve *c, device *d, const built_kernel *built, cl_mem heights,
                           uint32_t level, failure *why) {
    const uint32_t nodes = 1U << level, half_span = middle_of(c, level, 0);
    const float spread = spread_of(c, level);
    const kernel_argument arguments[] = {{&heights, sizeof(cl_mem)},
                                         {&nodes, sizeof nodes},
                                         {&half_span, sizeof half_span},
                                         {&c->seed, sizeof c->seed},
                                         {&spread, sizeof spread}};
    const size_t group = MIN(built->max_group, 128);
    const launch l = {.kernel = built->kernel,
                      .arguments = arguments,
                      .argument_count = COUNT_OF(arguments),
                      .items = divide_up(nodes, group) * group,
                      .group = group};
    double seconds = 0;
    return queue_launch(d->queues, &l, &seconds, why);
}

static bool displace(curve *c, device *d, const built_kernel *built, reporter *watcher,
                     failure *why) {
    const size_t size = curve_points(c) * sizeof *c->heights;
    cl_mem heights = device_allocate(d, size, NULL, why);
    bool ok = heights && queue_write(d->queues, heights, c->heights, size, why);
    report_stage(watcher, "displacing", (double)curve_points(c));
    for (uint32_t level = 0; ok && level < c->levels; level++)
        ok = displace_level(c, d, built, heights, level, why) &&
             report_progress(watcher, 1U << level, why);
    ok = ok && queue_read(d->queues, heights, c->heights, size, why);
    device_release(&heights);
    return ok;
}

static bool self_check(device *d, built_kernel *built, reporter *watcher, failure *why) {
    curve tiny = {.levels = 8, .seed = 1, .hurst = 0.5};
    bool ok = curve_allocate(&tiny, why);
    ok = ok && displace(&tiny, d, built, watcher, why);
    ok = ok && check_curve(&tiny, why);
    curve_free(&tiny);
    if (ok)
        record_pass(built);
    else if (why->status == ESC_ERROR_MISMATCH)
        prefix_failure(why, "its curve kernel failed a self-check");
    return ok;
}

bool curve_on_device(curve *c, device *d, reporter *watcher, failure *why) {
    static const program_spec midpoint = {{"curve/midpoint.cl"}, .kernel_name = "displace"};
    built_kernel *built = get_kernel(d, &midpoint, watcher, why);
    TRY(built);
    if (!built->has_passed)
        TRY(self_check(d, built, watcher, why));
    return displace(c, d, built, watcher, why);
}
