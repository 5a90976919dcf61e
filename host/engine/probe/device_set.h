/* One request, made ready to render on each of a set of devices. */
#pragma once

#include "engine/launch/renderer.h"
#include "engine/opencl/discovery.h"
#include "engine/probe/checked_choice.h"

/* The devices that the user asks for, the best first. NULL stands for the scalar reference. */
typedef struct {
    device *devices[MAX_DEVICES + 1];
    size_t count;
    bool is_auto;   /* Use only the first that works; the reference comes last. */
    fp64_kind fp64; /* that of the worst device, or with `is_auto` that of the first */
    bool is_pinned; /* Even a device that stands in for the first must keep to `fp64`. */
} device_choice;

/* How well the device supports doubles. This measures a GPU's rates, if that has not been done. */
fp64_kind fp64_on(device *d, bool is_forbidden, reporter *log);

typedef struct {
    kernel_params params;
    choice_report choice;
    uint32_t excluded;    /* the arithmetics that were kept out of that choice */
    device_choice opened; /* the renderers' devices */
    renderer *renderers[MAX_DEVICES];
} device_set;

/* Chooses and checks the arithmetic, and builds and checks the kernels. It passes over an
 * arithmetic whose kernel is faulty, and then a device that fails, while there is another. `store`
 * may be NULL. Call device_set_close() whether or not this succeeds. */
bool device_set_open(device_set *set, const device_choice *choice, const request *req,
                     orbit_store *store, reporter *watcher, failure *why);
void device_set_close(device_set *set);
