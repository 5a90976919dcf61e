#include "jobs/video/frame_maker.h"

#include "base/os/system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t keys_to_hold(const zoom_plan *plan) {
    if (plan->kind != KEYS_HOLLOW)
        return plan->kind == KEYS_WHOLE ? 2 : 0;
    /* A hollow key frame's middle is complete once the part that is still missing is within a
     * pixel. */
    return MIN((size_t)ceil(log2(MAX(plan->key_width, plan->key_height))), plan->keys);
}

bool frame_maker_open(frame_maker *m, const zoom_plan *plan, frame_consumer *consume, void *user,
                      failure *why) {
    *m = (frame_maker){plan, consume, user, .held = keys_to_hold(plan)};
    assert(m->held <= MOST_HELD_KEYS);
    for (size_t i = 0; i < m->held; i++)
        TRY(bitmap_allocate(&m->keys[i], plan->key_width, plan->key_height, why));
    if (plan->kind == KEYS_WHOLE)
        TRY(bitmap_allocate(&m->faded, plan->key_width, plan->key_height, why));
    TRY(bitmap_allocate(&m->frame, plan->width, plan->height, why));
    return bitmap_allocate(&m->spare, plan->width, plan->height, why);
}

void frame_maker_close(frame_maker *m) {
    for (size_t i = 0; i < m->held; i++)
        free(m->keys[i].pixels);
    free(m->faded.pixels);
    free(m->frame.pixels);
    free(m->spare.pixels);
    *m = (frame_maker){0};
}

/* The last moving frame goes out again for as long as it is held. */
static bool deliver_frame(frame_maker *m, failure *why) {
    blur_radially(&m->frame, &m->spare, frame_blur(m->plan, m->made));
    const uint32_t end = m->made + 1 < m->plan->moving_frames ? m->made + 1 : m->plan->frames;
    for (; m->made < end; m->made++)
        TRY(m->consume(m->user, m->made, m->frame.pixels, why));
    return true;
}

/* Makes the frames from the depth of this key frame to that of the next. */
static bool make_frames(frame_maker *m, size_t key, failure *why) {
    const zoom_plan *plan = m->plan;
    const bool is_last = key + 1 == plan->keys;
    while (m->made < plan->frames &&
           (is_last || frame_depth(plan, m->made) < key_depth(plan, key + 1))) {
        const double depth = frame_depth(plan, m->made), below = depth - key_depth(plan, key);
        const double start = now();
        const bitmap *source = &m->keys[key % m->held];
        if (plan->kind == KEYS_WHOLE && !is_last) {
            fade_middle(source, &m->keys[(key + 1) % m->held], fmax(below, 0), &m->faded);
            source = &m->faded;
        }
        resample(source, exp2(1 - below), turn_at_depth(plan, depth), &m->frame);
        trace_span(m->trace, SPAN_RESAMPLING, NULL, start, "resampling frame %u", m->made);
        TRY(deliver_frame(m, why));
    }
    return true;
}

/* Shrinks a new key frame into the middle of the one before it, and so on back. It changes an ever
 * smaller part of each. */
static void fill_middles(const frame_maker *m, size_t key) {
    for (size_t back = 0; back < MIN(key, m->held - 1); back++)
        shrink_into_middle(&m->keys[(key - back) % m->held], ldexp(1, -(int)back),
                           &m->keys[(key - back - 1) % m->held]);
}

bool take_key_frame(void *maker, size_t key, const buffer *bytes, failure *why) {
    frame_maker *m = maker;
    const zoom_plan *plan = m->plan;
    const bitmap *place = m->held ? &m->keys[key % m->held] : &m->frame;
    if (bytes->size != bitmap_size(place))
        return FAIL(why, ESC_ERROR_IO, "key frame %zu has the wrong size", key);
    memcpy(place->pixels, bytes->data, bytes->size);
    if (!m->held)
        return deliver_frame(m, why);
    if (plan->kind == KEYS_HOLLOW)
        fill_middles(m, key);
    const size_t oldest = key + 1 - MIN(key + 1, m->held);
    const size_t complete = key + 1 == plan->keys ? plan->keys : oldest + (key + 1 >= m->held);
    for (size_t each = oldest; each < complete; each++)
        TRY(make_frames(m, each, why));
    return true;
}
