/* What lasts from one call of the library to the next. */
#pragma once

#include "base/reporter.h"
#include "deep/orbit.h"
#include "device/discovery.h"
#include "job/cluster.h"
#include "scene/options.h"

struct esc_context {
    reporter reporter;
    failure why;
    device_list devices;
    orbit_store orbits;
    esc_cluster cluster;
};

/* These go round each public call that can be cancelled. The first returns where its failure goes.
 */
failure *begin_call(esc_context *context);
esc_status end_call(esc_context *context, bool ok);

/* The devices that --device asks for, the best first. NULL stands for the reference. */
typedef struct {
    device *devices[MAX_DEVICES + 1];
    size_t count;
    bool is_auto;   /* use only the first that works; the reference comes last */
    bool has_fp64;  /* may be used, on all of them or if `is_auto` on the first */
    bool is_pinned; /* Even a device that stands in for the first must keep to `has_fp64`. */
} device_choice;

bool choose_devices(esc_context *context, const esc_options *options, device_choice *choice,
                    failure *why);

bool may_use_fp64(const device *d, const esc_options *options);

typedef bool command(esc_context *context, const esc_options *options, failure *why);
