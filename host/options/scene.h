/* A scene: options, and the request that they come to. This is where their text becomes types. */
#pragma once

#include "engine/strategy/user_strategy.h"
#include "options/options.h"

typedef struct {
    esc_options options; /* a copy, completed with all that has been worked out */
    view_spec view;
    request request;
    /* What `view` and `request` point into: */
    formula formula;
    const request *numbers;
    mpfr_t step_x, step_y;
    double transform[4];
    kernel_file kernel;
    user_strategy own;
} scene;

engine_choices read_engine_choices(const esc_options *options);
/* The channels that are asked for by name, and those that the look needs. */
channel_set read_channels(const esc_options *options);
/* Refuses a list of several strategies. */
bool check_one_strategy(const esc_options *options, failure *why);

/* These return NULL on failure. They do not yet choose an automatic limit. */
scene *scene_create(const esc_options *options, failure *why);
/* For a place that is only described or moved. */
scene *scene_without_channels(const esc_options *options, failure *why);
/* From options written as "name=value name=value". */
scene *scene_from_words(const char *words, double bailout, failure *why);
void scene_destroy(scene *s);

/* These replace the request, and so must be called before anything has been made from it. The limit
 * is marked as automatic. */
void scene_take_channels(scene *s, channel_set channels);
/* Adds the channel far_offset, if the smooth value would have steps without it. */
void scene_take_far_offsets(scene *s);
bool scene_take_chosen_limit(scene *s, uint64_t max_iter, failure *why);
