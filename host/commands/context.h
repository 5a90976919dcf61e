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
    const char *last_precision; /* see esc_last_precision() */
    char *program;              /* from esc_set_program(), or NULL */
};

/* Chooses the devices that --device asks for. */
bool choose_devices(esc_context *context, const esc_options *options, device_choice *choice,
                    failure *why);
/* Does nothing if the scene has a limit. */
bool choose_limit(esc_context *context, scene *s, failure *why);
/* Reads any palette file too, and puts its colours in `options`. Returns NULL on failure. */
look *open_look(esc_options *options, reporter *log, failure *why);
/* With --lock-colors, fits the look to a scene that is not being drawn, and stores that in its
 * options. The scene must have its limit. */
bool lock_colors(esc_context *context, scene *s, look *l, failure *why);

/* The limit of a command that has no view to choose one by. */
#define LIMIT_WITHOUT_A_VIEW "1000"

typedef bool command(esc_context *context, const esc_options *options, failure *why);
