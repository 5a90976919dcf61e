#include "zoom/zoom_plan.h"

#include "base/text.h"

#include <math.h>

enum { MAX_FRAME_SIDE = 16384, MAX_FRAMES = 999999 };

bool plan_zoom(const view_spec *end, const char *start_radius, double seconds, double fps,
               zoom_plan *plan, failure *why) {
    MPFR_DECL_INIT(ratio, 128);
    MPFR_DECL_INIT(radius, 128);
    read_decimal(ratio, start_radius);
    read_decimal(radius, end->radius);
    mpfr_div(ratio, ratio, radius, MPFR_RNDN);
    mpfr_log2(ratio, ratio, MPFR_RNDN);
    const double frames = round(seconds * fps);
    *plan = (zoom_plan){*end,        start_radius, end->width,
                        end->height, .fps = fps,   .octaves = mpfr_get_d(ratio, MPFR_RNDN)};
    if (end->step_y)
        return REFUSE(
            why,
            "a zoom needs a centre and a radius; give --radius to override the location's bounds");
    if (!(plan->octaves > 0) || decimal_value(start_radius) > MAX_COORDINATE)
        return REFUSE(why, "--start-radius takes a radius above the location's %.30s, up to 1e100",
                      end->radius);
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

double frame_depth(const zoom_plan *plan, size_t frame) {
    return frame + 1 < plan->frames ? plan->octaves * (double)frame / (plan->frames - 1)
                                    : plan->octaves;
}

double key_depth(const zoom_plan *plan, size_t key) {
    return plan->is_direct ? frame_depth(plan, key) : (double)key;
}

void radius_at_depth(const zoom_plan *plan, double octaves, buffer *out) {
    if (octaves == plan->octaves) {
        buffer_printf(out, "%s", plan->end.radius);
        return;
    }
    MPFR_DECL_INIT(radius, 64);
    MPFR_DECL_INIT(factor, 64);
    read_decimal(radius, plan->start_radius);
    mpfr_set_d(factor, -octaves, MPFR_RNDN);
    mpfr_exp2(factor, factor, MPFR_RNDN);
    mpfr_mul(radius, radius, factor, MPFR_RNDN);
    write_decimal(out, radius, 15);
}
