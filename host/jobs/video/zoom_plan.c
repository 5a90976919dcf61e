#include "jobs/video/zoom_plan.h"

#include "base/text.h"
#include "jobs/video/easing.h"
#include "jobs/video/video_format.h"

#include <math.h>
#include <string.h>

/* A dozen hollow key frames are held at once. */
enum { MOST_HOLLOW_PIXELS = 40000000 };

/* In octaves a frame. At this speed, a corner moves by a tenth of the frame's height. */
#define STROBING_SPEED 0.15
#define LONGEST_BLUR 0.04

static bool plan_timing(zoom_plan *plan, failure *why) {
    const zoom_settings *s = &plan->settings;
    const double hold = s->hold >= 0 ? s->hold : fmin(s->seconds / 20, 1);
    if (hold >= s->seconds)
        return REFUSE(why, "--hold is part of the video, so it must be less than --seconds");
    const double ease =
        s->ease >= 0 ? s->ease : fmin((s->seconds - hold) / 2, fmin(s->seconds / 10, 2));
    if (2 * ease > s->seconds - hold + 1e-9)
        return REFUSE(why, "--ease comes at both ends, so here it takes at most %g seconds",
                      (s->seconds - hold) / 2);
    plan->moving_frames = plan->frames;
    if (s->release == ZOOM_OF_0_1)
        return true;
    plan->moving_frames -= (uint32_t)fmin(floor(hold * s->fps + 1e-9), MAX(plan->frames, 2) - 2);
    plan->ease = fmin(ease / (s->seconds - hold), 0.5);
    return true;
}

/* The length, along `side`, of the box that a frame with these sides stays within as it turns. */
static double swept_side(double side, double other, double degrees) {
    const double angle = fmin(fabs(degrees) * M_PI / 180, atan2(other, side));
    return side * cos(angle) + other * sin(angle);
}

static void plan_keys(zoom_plan *plan) {
    const zoom_settings *s = &plan->settings;
    if (s->release == ZOOM_OF_0_1) {
        plan->keys = (uint32_t)plan->octaves + 2;
        plan->key_width = 2 * plan->width;
        plan->key_height = 2 * plan->height;
    } else {
        /* The last key frame is at the last frame's depth. Sides that are multiples of 4 let a key
         * frame's middle be whole pixels. */
        plan->keys = (uint32_t)ceil(plan->octaves) + 1;
        plan->key_width = 4 * (uint32_t)ceil(swept_side(plan->width, plan->height, s->turn) / 2);
        plan->key_height = 4 * (uint32_t)ceil(swept_side(plan->height, plan->width, s->turn) / 2);
    }
    const double pixels = (double)plan->key_width * plan->key_height;
    const bool is_hollow =
        s->is_scale_free && s->release != ZOOM_OF_0_1 && pixels <= MOST_HOLLOW_PIXELS;
    plan->overlap = s->release == ZOOM_PRESENT ? KEY_OVERLAP : 0;
    plan->kind = is_hollow ? KEYS_HOLLOW : KEYS_WHOLE;
    if ((double)plan->moving_frames * plan->width * plan->height >
        pixels * plan->keys * (is_hollow ? 0.75 : 1))
        return;
    plan->kind = KEYS_DIRECT;
    plan->keys = plan->moving_frames;
    plan->key_width = plan->width;
    plan->key_height = plan->height;
}

bool plan_zoom(const view_spec *end, const zoom_settings *settings, zoom_plan *plan, failure *why) {
    MPFR_DECL_INIT(ratio, 128);
    MPFR_DECL_INIT(radius, 128);
    read_decimal(ratio, settings->start_radius);
    read_decimal(radius, end->radius);
    mpfr_div(ratio, ratio, radius, MPFR_RNDN);
    mpfr_log2(ratio, ratio, MPFR_RNDN);
    *plan = (zoom_plan){*end, *settings, end->width, end->height,
                        .octaves = mpfr_get_d(ratio, MPFR_RNDN)};
    if (end->step_y)
        return REFUSE(
            why,
            "a zoom needs a centre and a radius; give --radius to override the location's bounds");
    if (!(plan->octaves > 0) || decimal_value(settings->start_radius) > MAX_COORDINATE)
        return REFUSE(why, "--start-radius takes a radius above the location's %.30s, up to 1e100",
                      end->radius);
    TRY(count_frames(settings->seconds, settings->fps, end->width, end->height, &plan->frames,
                     why));
    TRY(plan_timing(plan, why));
    plan_keys(plan);
    return true;
}

double frame_depth(const zoom_plan *plan, size_t frame) {
    if (frame + 1 >= plan->moving_frames)
        return plan->octaves;
    return plan->octaves * eased((double)frame / (plan->moving_frames - 1), plan->ease);
}

double key_depth(const zoom_plan *plan, size_t key) {
    if (plan->kind == KEYS_DIRECT)
        return frame_depth(plan, key);
    return plan->settings.release == ZOOM_OF_0_1 ? (double)key
                                                 : plan->octaves - (double)(plan->keys - 1 - key);
}

size_t key_of_frame(const zoom_plan *plan, size_t frame) {
    const double key =
        plan->kind == KEYS_DIRECT ? (double)frame : frame_depth(plan, frame) - key_depth(plan, 0);
    return MIN((size_t)fmax(key + 1e-9, 0), plan->keys - 1);
}

double hollow_share(const zoom_plan *plan, size_t key) {
    return plan->kind == KEYS_HOLLOW && key + 1 < plan->keys ? (1 - plan->overlap) / 2 : 0;
}

double turn_at_depth(const zoom_plan *plan, double octaves) {
    return plan->settings.turn * (octaves / plan->octaves - 1);
}

double frame_blur(const zoom_plan *plan, size_t frame) {
    if (!frame || plan->settings.release == ZOOM_OF_0_1)
        return 0;
    const double depth = frame_depth(plan, frame);
    const double speed =
        fmin(depth - frame_depth(plan, frame - 1), frame_depth(plan, frame + 1) - depth);
    return plan->settings.motion_blur * fmin(fmax(speed - STROBING_SPEED, 0) / 4, LONGEST_BLUR);
}

static void write_radius(const zoom_plan *plan, double octaves, double heights, buffer *out) {
    if (octaves == plan->octaves && heights == 1) {
        buffer_printf(out, "%s", plan->end.radius);
        return;
    }
    MPFR_DECL_INIT(radius, 64);
    MPFR_DECL_INIT(factor, 64);
    read_decimal(radius, plan->settings.start_radius);
    mpfr_set_d(factor, -octaves, MPFR_RNDN);
    mpfr_exp2(factor, factor, MPFR_RNDN);
    mpfr_mul(radius, radius, factor, MPFR_RNDN);
    mpfr_mul_d(radius, radius, heights, MPFR_RNDN);
    write_decimal(out, radius, 15);
}

bool view_at_depth(const zoom_plan *plan, double octaves, double degrees, double heights,
                   zoom_view *out, failure *why) {
    *out = (zoom_view){.view = plan->end};
    write_radius(plan, octaves, heights, &out->radius);
    out->view.radius = out->radius.data;
    /* The view turns the other way from the picture, and does so before any stretch or skew. */
    const double turn = plan->end.flips ? degrees : -degrees, *t = plan->end.transform;
    if (t && turn != 0) {
        const double c = cos(turn * M_PI / 180), s = sin(turn * M_PI / 180);
        const double turned[] = {t[0] * c + t[1] * s, t[1] * c - t[0] * s, t[2] * c + t[3] * s,
                                 t[3] * c - t[2] * s};
        memcpy(out->transform, turned, sizeof turned);
        out->view.transform = out->transform;
    } else {
        out->view.degrees += turn;
    }
    return buffer_is_whole(&out->radius, why);
}
