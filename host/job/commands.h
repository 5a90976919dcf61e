/* The commands behind the public functions of the same names. */
#pragma once

#include "job/context.h"

command run_render, run_zoom, run_info, run_verify, run_devices, run_palettes, run_curve;
bool run_color(esc_context *context, const esc_options *options, const char *path, failure *why);
