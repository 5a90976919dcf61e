#include "jobs/video/frame_maker.h"

#include "base/os/system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Where the look differs between two key frames, they need a wide band to meet in. */
#define WHOLE_FEATHER 0.5
/* A key frame that is leaving has one sample for a pixel, and the next has four. Its filter widens
 * by up to this share, or the frame's noise would rise and fall with each key frame. */
#define NOISE_WIDENING 0.2

size_t keys_to_hold(const zoom_plan *plan) {
    if (plan->kind != KEYS_HOLLOW)
        return plan->kind == KEYS_WHOLE ? 2 : 0;
    /* A frame takes two, and the second's middle is complete once the part that is still missing is
     * within a pixel. */
    return MIN((size_t)ceil(log2(MAX(plan->key_width, plan->key_height))) + 1, plan->keys);
}

bool frame_maker_open(frame_maker *m, failure *why) {
    const zoom_plan *plan = m->plan;
    m->held = keys_to_hold(plan);
    m->first_key = key_of_frame(plan, m->made);
    assert(m->held <= MOST_HELD_KEYS);
    for (size_t i = 0; i < m->held; i++)
        TRY(bitmap_allocate(&m->keys[i], plan->key_width, plan->key_height, m->has_words, why));
    if (m->held && plan->settings.turn != 0)
        TRY(bitmap_allocate(&m->upright, plan->key_width, plan->key_height, m->has_words, why));
    TRY(bitmap_allocate(&m->frame, plan->width, plan->height, m->has_words, why));
    return bitmap_allocate(&m->spare, plan->width, plan->height, m->has_words, why);
}

void frame_maker_close(frame_maker *m) {
    for (size_t i = 0; i < m->held; i++)
        free(m->keys[i].bytes);
    free(m->upright.bytes);
    free(m->frame.bytes);
    free(m->spare.bytes);
    *m = (frame_maker){0};
}

/* The last moving frame goes out again for as long as it is held. */
static bool deliver_frame(frame_maker *m, failure *why) {
    blur_radially(&m->frame, &m->spare, frame_blur(m->plan, m->made));
    const uint32_t end = m->made + 1 < m->plan->moving_frames ? m->made + 1 : m->plan->frames;
    for (; m->made < end; m->made++)
        TRY(m->consume(m->user, m->made, m->frame.bytes, why));
    return true;
}

/* The next key frame fades in over this one, and its soft edge narrows as it nears the frame's. So
 * nothing changes when it takes over. Both are filtered over one pixel of the frame. */
static void blend_keys(const frame_maker *m, size_t key, const bitmap *to, double pixels_a_pixel) {
    const zoom_plan *plan = m->plan;
    const double below = fmin(fmax(frame_depth(plan, m->made) - key_depth(plan, key), 0), 1);
    const double pitch = exp2(1 - below);
    const bool is_hollow = plan->kind == KEYS_HOLLOW;
    const bool has_inner = key + 1 < plan->keys && below > 0;
    const layer inner = {&m->keys[(key + 1) % m->held],
                         2 * pitch / pixels_a_pixel,
                         FILTER_MITCHELL,
                         2 * pitch,
                         .opacity = is_hollow ? fmin(2 * below, 1) : below,
                         .feather = fmin(is_hollow ? KEY_OVERLAP : WHOLE_FEATHER, pitch - 1),
                         .share = 1};
    const layer outer = {&m->keys[key % m->held],
                         pitch / pixels_a_pixel,
                         FILTER_MITCHELL,
                         pitch + NOISE_WIDENING * (2 - pitch),
                         .opacity = 1,
                         .share = 1,
                         .hidden_share =
                             has_inner && inner.opacity == 1 ? (1 - inner.feather) / 2 : 0};
    lay_over(&outer, to);
    if (has_inner)
        lay_over(&inner, to);
}

static bool make_frame(frame_maker *m, size_t key, failure *why) {
    const double start = now();
    if (m->upright.bytes) {
        blend_keys(m, key, &m->upright, 2);
        turn_and_halve(&m->upright, turn_at_depth(m->plan, frame_depth(m->plan, m->made)),
                       &m->frame);
    } else {
        blend_keys(m, key, &m->frame, 1);
    }
    trace_span(m->trace, SPAN_RESAMPLING, NULL, start, "resampling frame %u", m->made);
    return deliver_frame(m, why);
}

/* Shrinks a new key frame into the middle of the one before it, and so on back. It changes an ever
 * smaller part of each. */
static void fill_middles(const frame_maker *m, size_t key) {
    for (size_t back = 0; back < MIN(key - m->first_key, m->held - 1); back++) {
        const layer shrunk = {&m->keys[(key - back) % m->held],
                              2,
                              FILTER_BOX,
                              2,
                              .opacity = 1,
                              .feather = m->plan->overlap,
                              .share = ldexp(1, -(int)back)};
        lay_over(&shrunk, &m->keys[(key - back - 1) % m->held]);
    }
}

bool take_key_frame(void *maker, size_t key, const buffer *bytes, failure *why) {
    frame_maker *m = maker;
    const zoom_plan *plan = m->plan;
    const bitmap *place = m->held ? &m->keys[key % m->held] : &m->frame;
    if (bytes->size != bitmap_size(place))
        return FAIL(why, ESC_ERROR_IO, "key frame %zu has the wrong size", key);
    memcpy(place->bytes, bytes->data, bytes->size);
    if (!m->held)
        return deliver_frame(m, why);
    if (plan->kind == KEYS_HOLLOW)
        fill_middles(m, key);
    const bool is_last = key + 1 == plan->keys;
    while (m->made < plan->frames && (is_last || key_of_frame(plan, m->made) + m->held <= key + 1))
        TRY(make_frame(m, key_of_frame(plan, m->made), why));
    return true;
}
