/* The public functions of a canvas. */
#include "jobs/still/canvas.h"

#include "base/text.h"
#include "commands/api/call.h"
#include "options/look_options.h"

#include <stdlib.h>

struct esc_canvas {
    canvas_state state;
    char engine[384];
    look *look; /* that it was last painted with */
    esc_options look_options;
    buffer mapping;
};

esc_canvas *esc_canvas_create(void) {
    return calloc(1, sizeof(esc_canvas));
}

static void forget_look(esc_canvas *c) {
    look_destroy(c->look);
    c->look = NULL;
    options_free(&c->look_options);
}

void esc_canvas_destroy(esc_canvas **canvas) {
    if (!canvas || !*canvas)
        return;
    canvas_clear(&(*canvas)->state);
    forget_look(*canvas);
    buffer_free(&(*canvas)->mapping);
    free(*canvas);
    *canvas = NULL;
}

esc_status esc_canvas_aim(esc_context *context, esc_canvas *canvas, const esc_options *options) {
    failure *why = begin_call(context);
    device_choice devices;
    scene *s = scene_create(options, why);
    if (s)
        scene_take_far_offsets(s);
    bool ok = s && choose_devices(context, options, &devices, why);
    ok = ok && canvas_aim(&canvas->state, &s->request, &devices, &context->orbits,
                          &context->reporter, why);
    scene_destroy(s);
    if (ok) {
        const renderer_info info = renderer_describe(canvas->state.devices.renderers[0]);
        format_text(canvas->engine, sizeof canvas->engine, "%s, %s, on %s",
                    info.plan->arithmetic->name, plan_strategy_name(info.plan), info.device_name);
    } else {
        canvas_clear(&canvas->state);
    }
    return end_call(context, ok);
}

static esc_status end_canvas_call(esc_context *context, esc_canvas *c, bool ok) {
    if (!ok && context->why.status == ESC_ERROR_DEVICE)
        canvas_clear(&c->state); /* Its device is about to be closed. */
    return end_call(context, ok);
}

esc_status esc_canvas_compute(esc_context *context, esc_canvas *canvas, uint32_t stride) {
    failure *why = begin_call(context);
    return end_canvas_call(context, canvas,
                           canvas_compute(&canvas->state, stride, &context->reporter, why));
}

static bool update_look(esc_canvas *c, const esc_options *options, reporter *log, failure *why) {
    /* open_look() replaces a palette file's name with its colours, so the options never compare
     * equal and the file is read again each time. */
    bool is_same = c->look != NULL;
    for (option_id id = OPT_PALETTE; is_same && id <= OPT_INSIDE; id++)
        is_same =
            !strcmp(option_text_or(options, id, ""), option_text_or(&c->look_options, id, ""));
    if (is_same)
        return true;
    forget_look(c);
    TRY(options_copy(&c->look_options, options, why));
    c->look = open_look(&c->look_options, log, why);
    return c->look;
}

static bool paint(esc_context *context, esc_canvas *c, const esc_options *options, uint8_t *pixels,
                  failure *why) {
    const request *req = c->state.request;
    TRY(update_look(c, options, &context->reporter, why));
    if (req && has_channel(look_channels(&c->look->settings), CHANNEL_stripe) &&
        req->stripe_density != option_integer(options, OPT_STRIPE_DENSITY))
        return REFUSE(why, "this look needs a canvas that was aimed with its --stripe-density");
    c->look->settings.slope_heights = read_look_settings(options).slope_heights;
    TRY(canvas_paint(&c->state, c->look, option_integer(options, OPT_AA),
                     option_is_on(options, OPT_JITTER), &context->orbits, &context->reporter,
                     pixels, why));
    const color_lock lock = look_full_lock(c->look);
    buffer_free(&c->mapping);
    write_color_lock(&lock, &c->mapping);
    return buffer_is_whole(&c->mapping, why);
}

esc_status esc_canvas_paint(esc_context *context, const esc_canvas *canvas,
                            const esc_options *options, uint8_t *pixels) {
    failure *why = begin_call(context);
    esc_canvas *c = (esc_canvas *)canvas; /* Only what it keeps for the next frame changes. */
    return end_canvas_call(context, c, paint(context, c, options, pixels, why));
}

const char *esc_canvas_mapping(const esc_canvas *canvas) {
    return buffer_text(&canvas->mapping);
}

uint64_t esc_canvas_limit(const esc_canvas *canvas) {
    return canvas->state.request ? canvas->state.request->max_iter : 0;
}

uint32_t esc_canvas_max_iter(const esc_canvas *canvas) {
    return (uint32_t)MIN(esc_canvas_limit(canvas), UINT32_MAX);
}

const char *esc_canvas_engine(const esc_canvas *canvas) {
    return canvas->state.request ? canvas->engine : "";
}
