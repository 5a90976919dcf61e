#include "zoom/schedule.h"

#include <math.h>

enum { MAX_FRAME_SIDE = 16384, MAX_FRAMES = 999999 };

bool plan_zoom(const scene *end, schedule *plan, failure *why) {
    const esc_options *options = &end->options;
    MPFR_DECL_INIT(ratio, 128);
    MPFR_DECL_INIT(radius, 128);
    read_decimal(ratio, option_text(options, OPT_START_RADIUS));
    read_decimal(radius, option_text(options, OPT_RADIUS));
    mpfr_div(ratio, ratio, radius, MPFR_RNDN);
    mpfr_log2(ratio, ratio, MPFR_RNDN);
    const double fps = option_number(options, OPT_FPS),
                 frames = round(option_number(options, OPT_SECONDS) * fps);
    *plan = (schedule){.width = end->grid.width,
                       .height = end->grid.height,
                       .fps = fps,
                       .octaves = mpfr_get_d(ratio, MPFR_RNDN)};
    if (option_is_set(options, OPT_BOUNDS))
        return REFUSE(
            why,
            "a zoom needs a centre and a radius; give --radius to override the location's bounds");
    if (!(plan->octaves > 0) || option_number(options, OPT_START_RADIUS) > 1e100)
        return REFUSE(why, "--start-radius takes a radius above the location's %.30s, up to 1e100",
                      option_text(options, OPT_RADIUS));
    if (frames < 1 || frames > MAX_FRAMES)
        return REFUSE(why, "--seconds times --fps must come to between 1 and %d frames",
                      MAX_FRAMES);
    if (MAX(plan->width, plan->height) > MAX_FRAME_SIDE)
        return REFUSE(why, "--size takes at most %d pixels a side in a zoom", MAX_FRAME_SIDE);
    plan->frames = (uint32_t)frames;
    plan->keys = (uint32_t)plan->octaves + 2;
    plan->is_direct = plan->frames <= 4 * plan->keys;
    plan->keys = plan->is_direct ? plan->frames : plan->keys;
    plan->key_width = plan->width << !plan->is_direct;
    plan->key_height = plan->height << !plan->is_direct;
    return true;
}

double frame_depth(const schedule *plan, size_t frame) {
    return frame + 1 < plan->frames ? plan->octaves * (double)frame / (plan->frames - 1)
                                    : plan->octaves;
}

double key_depth(const schedule *plan, size_t key) {
    return plan->is_direct ? frame_depth(plan, key) : (double)key;
}

bool view_at_depth(const scene *end, const schedule *plan, double octaves, uint32_t width,
                   uint32_t height, esc_options *options, failure *why) {
    MPFR_DECL_INIT(radius, 64);
    MPFR_DECL_INIT(factor, 64);
    buffer text = {0};
    read_decimal(radius, option_text(&end->options, OPT_START_RADIUS));
    mpfr_set_d(factor, -octaves, MPFR_RNDN);
    mpfr_exp2(factor, factor, MPFR_RNDN);
    mpfr_mul(radius, radius, factor, MPFR_RNDN);
    write_decimal(&text, radius, 15);
    const bool ok =
        options_copy(options, &end->options, why) && buffer_is_whole(&text, why) &&
        (octaves == plan->octaves || option_resolve(options, OPT_RADIUS, why, "%s", text.data)) &&
        option_resolve(options, OPT_SIZE, why, "%ux%u", width, height);
    buffer_free(&text);
    return ok;
}
