/* Which views a zoom is made of. Depths are in octaves: halvings of the first frame's radius. */
#pragma once

#include "fractal/grid.h"

/* A zoom that an earlier release began keeps to that one's frames and key frames. */
typedef enum { ZOOM_PRESENT, ZOOM_OF_0_2, ZOOM_OF_0_1 } zoom_release;

/* Hollow key frames overlap by this share of the way from the inner one's middle to its edge. */
#define KEY_OVERLAP 0.125

typedef struct {
    const char *start_radius;
    double seconds, fps;
    double ease, hold; /* in seconds; below 0 to have them chosen */
    double turn;       /* in degrees */
    double motion_blur;
    bool is_scale_free; /* A point has the same colour at every depth. */
    zoom_release release;
} zoom_settings;

/* Frames are resampled from key frames, which are an octave apart and have pixels of half the size.
 */
typedef enum {
    KEYS_HOLLOW, /* Each takes its middle from the next, so that few samples are computed twice. */
    KEYS_WHOLE,  /* Each fades into the next, for looks that change with the scale. */
    /* Key frames would cost more than the frames, so each frame is rendered directly. */
    KEYS_DIRECT,
} key_kind;

typedef struct {
    view_spec end;
    zoom_settings settings;
    uint32_t width, height, frames;
    uint32_t moving_frames; /* Any later frames repeat the last moving frame. */
    double ease;            /* as a share of the moving frames */
    double octaves;
    key_kind kind;
    uint32_t key_width, key_height, keys;
    double overlap;
} zoom_plan;

/* The plan borrows the text of `end` and of the start radius. */
bool plan_zoom(const view_spec *end, const zoom_settings *settings, zoom_plan *plan, failure *why);
double frame_depth(const zoom_plan *plan, size_t frame);
double key_depth(const zoom_plan *plan, size_t key);
/* The deepest key frame that is not below the frame. */
size_t key_of_frame(const zoom_plan *plan, size_t frame);
/* The share of its width and height that a key frame leaves to the next. */
double hollow_share(const zoom_plan *plan, size_t key);
/* How far the picture at this depth is turned anticlockwise from the last frame, in degrees. */
double turn_at_depth(const zoom_plan *plan, double octaves);
/* The octaves over which a frame is blurred. */
double frame_blur(const zoom_plan *plan, size_t frame);

typedef struct {
    view_spec view;
    buffer radius;
    double transform[4];
} zoom_view;

/* The view at this depth, turned by `degrees`. Its radius is `heights` times that of a frame there.
 * `out` must not move. Free `out->radius` whether or not this succeeds. */
bool view_at_depth(const zoom_plan *plan, double octaves, double degrees, double heights,
                   zoom_view *out, failure *why);
