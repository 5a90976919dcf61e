/* The steps from options to something that computes, which all the drawing commands share. */
#pragma once

#include "base/file.h"
#include "image/look.h"
#include "job/context.h"
#include "render/source.h"

/* Checks the options, and makes their scene, without yet working out --max-iter auto. */
scene *open_scene(const esc_options *options, failure *why);
/* Sets the limit, and marks it as automatic. */
bool take_chosen_limit(scene *s, uint32_t max_iter, failure *why);
bool settle_max_iter(scene *s, orbit_store *store, reporter *watcher, failure *why);

look *open_look(esc_options *options, reporter *log, failure *why);

/* Opens the file that an option names, or `fallback`, or nothing if that is NULL. It warns of a
 * name that does not end in `extension`, unless that is NULL. */
bool open_output(output_file *file, const esc_options *options, option_id id, const char *fallback,
                 const char *extension, reporter *log, failure *why);

/* -o, where that must be a PNG. */
bool open_png_output(output_file *file, const esc_options *options, const char *fallback,
                     reporter *log, failure *why);

/* A scene's problem, and the sources that compute it. */
typedef struct {
    const arithmetic *arithmetic;
    problem problem;
    source *sources[MAX_DEVICES];
    size_t count;
    device_choice hired; /* the sources' devices */
} crew;

/* Call crew_dismiss() whether or not this succeeds. */
bool crew_assemble(crew *c, const device_choice *choice, const scene *s, orbit_store *store,
                   reporter *watcher, failure *why);
void crew_dismiss(crew *c);
