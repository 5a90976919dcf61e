/* The caller's planes, which esc_render_into() and esc_iterate() fill. */
#pragma once

#include "options/options.h"

/* These come before the rows of the channel table. */
typedef enum { PART_RGB = -3, PART_COUNT, PART_OFFSET, NO_PART = NAMED_CHANNELS } part;

part find_part(const char *name);
bool check_plane(const esc_plane *plane, failure *why);
/* See esc_channel_at() and esc_field_has(). */
const char *plane_name(size_t index);
bool field_has_plane(const esc_options *options, const char *name);
