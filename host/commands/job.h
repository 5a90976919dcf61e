/* What the commands that render in tiles have in common: their scene, devices and checkpoint, and
 * the parameters that they send to other ranks. */
#pragma once

#include "commands/context.h"
#include "jobs/video/key_frames.h"

typedef enum { JOB_PICTURE, JOB_ZOOM, JOB_ANIMATION } job_kind;

/* What the leading process decides. With the options, it is all that the tiles depend on. */
typedef struct {
    job_kind kind;
    bool wants_colors, wants_field;
    picture_format format;
    bool has_words; /* Pixels have 16 bits a part. */
    zoom_release zoom_release;
    uint32_t stop_count; /* of an animation */
    uint64_t stops_hash;
    fp64_kind fp64;
    grid_choice recalled_coarse, recalled_fine; /* the choices that a checkpoint was drawn with */
    grid_choice leaders_coarse, leaders_fine;   /* those of a picture, for other ranks to follow */
    uint32_t tile_rows; /* For a video, it is 1 more than the frames that are finished. */
    normalisation normalisation;
    key_limits limits;
} job_parameters;

typedef struct {
    esc_context *context;
    /* The options given to job_open(). They must last while the job has a checkpoint. */
    const esc_options *given;
    scene *scene;
    scene *first_scene; /* If a checkpoint's scene replaced it; its options may still be in use. */
    look *look;
    const esc_options *stops; /* of an animation, whose first is `given` */
    job_parameters parameters;
    const char *output;         /* the path that the checkpoint is named after, or NULL */
    channel_set field_channels; /* The request may have more, for an EXR. */
    device_choice devices;
    bool has_first_format; /* The checkpoint beside its output is of format version 1. */
    checkpoint *checkpoint;
    uint64_t identity; /* of the checkpoint */
    job_outcome outcome;
} command_job;

/* Reads the options, and does no work yet. Call job_close() whether or not this succeeds. */
bool job_open(command_job *j, esc_context *context, const esc_options *options, failure *why);
void job_close(command_job *j, bool is_finished);

/* Chooses the devices and any automatic limit. Call it once `parameters` and `output` say what is
 * wanted. */
bool job_prepare(command_job *j, failure *why);
exr_layout exr_layout_of(const request *req);
/* The request that needs the most precise reference orbit. */
request job_deepest_request(const command_job *j);

picture_settings job_picture_settings(const command_job *j, rectangle window);
/* These open the job's picture or key frames, and complete its `parameters`. */
bool job_open_picture(command_job *j, rectangle window, size_t sharers, picture *p, failure *why);
bool job_plan_zoom(const command_job *j, zoom_plan *zoom, failure *why);
void job_open_renderer(command_job *j, frame_renderer *r);
bool job_open_key_frames(command_job *j, const zoom_plan *zoom, frame_renderer *r, key_frames *k,
                         failure *why);

/* `p` is NULL for a video. A checkpoint that is resumed brings its own `tile_rows`. */
bool job_open_checkpoint(command_job *j, const picture *p, failure *why);
/* Gets every tile, from this process, from the cluster or from the checkpoint. It then reports what
 * --verify has checked, and warns if nothing escaped. */
bool job_run(command_job *j, tile_job tiles, bool uses_cluster, failure *why);
