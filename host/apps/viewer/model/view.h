/* A view is a set of options. As text, it is the command that renders it. */
#pragma once

#include <escapade.h>
#include <glib.h>
#include <stdbool.h>

/* Like all of GLib, these two abort when out of memory. */
esc_options *view_new(void);
esc_options *view_copy(const esc_options *view);
void view_free(esc_options *view);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(esc_options, view_free)

bool view_is_on(const esc_options *view, const char *name);
double view_number(const esc_options *view, const char *name);
esc_status view_set_number(esc_context *context, esc_options *view, const char *name, double value);
esc_status view_set_size(esc_context *context, esc_options *view, uint32_t width, uint32_t height);
/* `names` ends with NULL. */
void view_unset(esc_context *context, esc_options *view, const char *const *names);
void view_copy_option(esc_context *context, esc_options *to, const esc_options *from,
                      const char *name);
/* Lets the library frame the whole set. */
void view_go_home(esc_context *context, esc_options *view);
/* Makes it the whole Julia set of its own centre. */
void view_become_julia(esc_context *context, esc_options *view);
/* How steep its landscape is lit as, whichever option or colouring gives that. */
double view_relief(const esc_options *view);
/* Whether it has the light of release 0.2, which has no angle, height, ambient level or gloss. */
bool view_has_hard_light(const esc_options *view);
/* Sets "slopes" to its relief, so that the light stays on whatever else about it changes. */
void view_pin_relief(esc_context *context, esc_options *view);
/* Checks it, and leaves it with a centre and a radius however they were given. */
esc_status view_resolve(esc_context *context, esc_options *view);
/* As esc_load_location(), but a limit that was automatic stays so. */
esc_status view_load(esc_context *context, esc_options *view, const char *path);

/* Leaves out the options of one group, unless that is NULL. The caller frees the result. */
char *view_command(const esc_options *view, const char *skipped_group);
/* The words of a command that say where it is, without its size, limit or look. The caller frees
 * them. */
char *place_of_command(const char *command);
/* Returns NULL on success, or else a reason, which the caller frees. */
char *view_read_command(esc_context *context, esc_options *view, const char *command);

const esc_option_info *find_option_info(const char *name);

/* The options for which a formula's name may stand. NULL ends the list. */
extern const char *const formula_settings[];
