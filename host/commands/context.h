/* What lasts from one call of the library to the next, and the steps that many commands share. */
#pragma once

#include "color/look.h"
#include "engine/probe/device_set.h"
#include "jobs/schedule/cluster.h"
#include "options/scene.h"

struct esc_context {
    reporter reporter;
    failure why;
    device_list devices;
    orbit_store orbits;
    esc_cluster cluster;
    char *program; /* from esc_set_program(), or NULL */
};

/* Chooses the devices that --device asks for. */
bool choose_devices(esc_context *context, const esc_options *options, device_choice *choice,
                    failure *why);
/* Does nothing if the scene has a limit. */
bool choose_limit(esc_context *context, scene *s, failure *why);
/* Reads any palette file too, and puts its colours in `options`. Returns NULL on failure. */
look *open_look(esc_options *options, reporter *log, failure *why);

typedef bool command(esc_context *context, const esc_options *options, failure *why);
