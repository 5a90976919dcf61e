#include "commands/video/animation.h"

#include "base/text.h"
#include "jobs/video/easing.h"
#include "jobs/video/flight.h"
#include "jobs/video/video_format.h"
#include "options/blend.h"
#include "options/look_options.h"

#include <math.h>
#include <stdlib.h>

void animation_free(animation *a) {
    for (uint32_t i = 0; i < a->stop_count; i++)
        options_free(&a->stops[i]);
    free(a->stops);
    *a = (animation){0};
}

/* By how much the option can change and leave the picture as it was, or 0. */
static double period_of(option_id id, bool has_cyclic_palette) {
    if (id == OPT_PALETTE_OFFSET)
        return has_cyclic_palette ? 1 : 2;
    return id == OPT_ROTATE || id == OPT_LIGHT_ANGLE ? 360 : 0;
}

/* Whether the last stop shows what the first does, so that a loop needs no way back. */
static bool is_closed(const animation *a, bool has_cyclic_palette) {
    const esc_options *first = a->stops, *last = &a->stops[a->stop_count - 1];
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const double period = period_of(id, has_cyclic_palette);
        if (id != OPT_MAX_ITER && options_differ_in(first, last, id) &&
            !(period > 0 &&
              fabs(remainder(option_number(last, id) - option_number(first, id), period)) < 1e-9))
            return false;
    }
    return true;
}

static bool count_legs(animation *a, failure *why) {
    look *first = read_look(a->stops, why);
    TRY(first);
    a->loops = option_is_on(a->stops, OPT_LOOP);
    a->legs = a->stop_count - 1 + (a->loops && !is_closed(a, first->palette.is_cyclic));
    look_destroy(first);
    return true;
}

bool animation_plan(animation *a, failure *why) {
    const esc_options *first = a->stops;
    const double seconds = option_number(first, OPT_SECONDS);
    const double hold = decimal_value(option_text_or(first, OPT_HOLD, "0"));
    uint32_t width = 0, height = 0;
    option_size(first, &width, &height);
    TRY(count_frames(seconds, option_number(first, OPT_FPS), width, height, &a->frames, why));
    TRY(count_legs(a, why));
    const uint32_t rests = a->legs + !a->loops;
    const double leg = (seconds - rests * hold) / a->legs;
    if (leg <= 0)
        return REFUSE(why,
                      "--hold comes %u times in the video, so here it must be under %g seconds",
                      rests, seconds / rests);
    /* One leg that comes round to its own start runs best at a steady speed. */
    const double usual_ease = a->loops && a->legs == 1 ? 0 : fmin(leg / 2, 2);
    const double ease =
        option_is_set(first, OPT_EASE) ? option_number(first, OPT_EASE) : usual_ease;
    if (2 * ease > leg + 1e-9)
        return REFUSE(why,
                      "--ease comes at both ends of each leg, so here it takes at most %g seconds",
                      leg / 2);
    a->rest = hold / leg;
    a->ease = fmin(ease / leg, 0.5);
    return true;
}

/* Gives the share of the way that the frame has gone along the leg that it returns. A loop's last
 * frame is one short of its first. */
static uint32_t leg_of_frame(const animation *a, uint32_t frame, double *share) {
    const double period = 1 + a->rest, whole = a->legs * period + (a->loops ? 0 : a->rest);
    const double time = whole * frame / (a->loops ? a->frames : MAX(a->frames, 2) - 1);
    const uint32_t leg = MIN((uint32_t)(time / period), a->legs - 1);
    const double moving = time - leg * period - a->rest;
    *share = moving < 1e-9 ? 0 : moving > 1 - 1e-9 ? 1 : eased(moving, a->ease);
    return leg;
}

static flight_view flight_view_of(const esc_options *stop) {
    return (flight_view){option_text(stop, OPT_RE), option_text(stop, OPT_IM),
                         option_text(stop, OPT_RADIUS)};
}

static bool fly(const esc_options *const ends[2], double share, esc_options *out,
                const esc_options **centred_on, failure *why) {
    const flight_view views[] = {flight_view_of(ends[0]), flight_view_of(ends[1])};
    uint32_t width = 0, height = 0;
    option_size(out, &width, &height);
    flown_view v = view_in_flight(views, share, height);
    *centred_on = v.centred_on < 0 ? NULL : ends[v.centred_on];
    buffer *const texts[] = {&v.re, &v.im, &v.radius};
    bool ok = true;
    for (uint32_t i = 0; i < COUNT_OF(texts); i++) {
        ok = ok && buffer_is_whole(texts[i], why);
        ok = ok && option_resolve(out, OPT_RE + i, why, "%s", texts[i]->data);
        buffer_free(texts[i]);
    }
    return ok;
}

bool animation_frame(const animation *a, uint32_t frame, esc_options *out,
                     const esc_options **centred_on, failure *why) {
    double share = 0;
    const uint32_t leg = leg_of_frame(a, frame, &share);
    const esc_options *const ends[] = {&a->stops[leg], &a->stops[(leg + 1) % a->stop_count]};
    *centred_on = ends[share >= 1];
    TRY(options_copy(out, *centred_on, why));
    out->origins[OPT_COLORING] = FROM_USER; /* It must not give way to another on the way down. */
    bool moves = false;
    for (option_id id = 0; share > 0 && share < 1 && id < OPTION_COUNT; id++) {
        if (!options_differ_in(ends[0], ends[1], id))
            continue;
        if (id >= OPT_RE && id <= OPT_RADIUS)
            moves = true;
        else
            TRY(blend_option(ends[0], ends[1], id, share, out, why));
    }
    return !moves || fly(ends, share, out, centred_on, why);
}

uint64_t place_hash(const esc_options *frame) {
    uint64_t hash = HASH_START;
    for (option_id id = OPT_RE; id <= OPT_BAILOUT; id++)
        hash = hash_string(hash_string(hash, option_text(frame, id) ? option_text(frame, id) : ""),
                           ";");
    return hash | 1;
}
