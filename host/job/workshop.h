/* One process's means of making a job's pieces: bands of a picture, or key frames of a zoom. The
 * process that leads the job decides its terms, and any others are told them. */
#pragma once

#include "job/dispatch.h"
#include "job/key_frames.h"
#include "job/picture.h"

/* While one thread colours and compresses a piece, the other keeps the device busy. */
enum { THREADS_A_DEVICE = 2, MAX_THREADS = THREADS_A_DEVICE * MAX_DEVICES };

/* With the scene's options, all that the pieces depend on. */
typedef struct {
    bool is_zoom, wants_colors, wants_field, has_fp64;
    uint32_t piece_rows;
    normalisation normalisation;
} terms;

typedef struct {
    esc_context *context;
    scene *scene;
    look *look;
    terms terms;
    device_choice devices;
    const char *output; /* that a checkpoint is named after, or NULL */
    count_tally tally;
    size_t resumed; /* pieces */

    picture picture;
    piece_maker makers[MAX_THREADS];
    key_frames keys;
    key_maker key_makers[MAX_DEVICES];

    worker workers[MAX_THREADS];
    size_t worker_count;
} workshop;

/* Checks the options, and makes the scene and the look. No work is done yet. */
workshop *workshop_create(esc_context *context, const esc_options *options, failure *why);
void workshop_destroy(workshop *w);

/* For the leader, once it has said in `terms` and `output` what it wants: readies the devices, and
 * cuts up the job. */
bool workshop_lead(workshop *w, failure *why);
/* For any other, once `terms` are complete. */
bool workshop_follow(workshop *w, failure *why);
/* The scene that needs the most precise reference orbit. It shares its parts with the workshop's.
 */
scene workshop_deepest_scene(const workshop *w);

/* Once the pieces are made: says what --verify has checked, and warns if nothing escaped. */
void workshop_sum_up(const workshop *w);

/* What the leader does with the pieces. */
typedef struct {
    bool (*consume)(void *user, size_t piece, const buffer *bytes, failure *why);
    bool (*finish)(void *user, failure *why);
    void *user;
} destination;

/* Has every piece made, here, on the cluster or in an earlier run, and hands them over in order. */
bool workshop_run(workshop *w, const destination *to, failure *why);
