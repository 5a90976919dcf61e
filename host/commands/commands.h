/* The commands behind the public functions of the same names. */
#pragma once

#include "commands/context.h"

command run_render, run_zoom, run_info, run_verify, run_devices, run_palettes, run_curve,
    run_kernel_listing;
bool run_animate(esc_context *context, const esc_options *options, const char *const *locations,
                 size_t count, failure *why);
bool run_color(esc_context *context, const esc_options *options, const char *path, failure *why);
bool run_render_into(esc_context *context, const esc_options *options, const esc_region *window,
                     const esc_plane *wanted, size_t count, failure *why);
bool run_write_picture(esc_context *context, const esc_options *options, const rgb8 *pixels,
                       failure *why);
bool run_iterate(esc_context *context, const esc_options *options, const double *c,
                 const double *z0, size_t points, const esc_plane *wanted, size_t count,
                 failure *why);
bool run_orbit(esc_context *context, const esc_options *options, uint32_t digits, failure *why);
bool run_serve(esc_context *context, failure *why);

/* Points `options` at the minibrot near the centre of `from`, and lets its limit be automatic. */
bool move_to_minibrot(esc_context *context, const scene *from, esc_options *options, failure *why);
/* Gives `options` the transform that undoes the skew at the centre of `from`. */
bool undo_skew(esc_context *context, const scene *from, esc_options *options, failure *why);
