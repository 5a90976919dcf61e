#include "commands/video/stops.h"

#include "base/text.h"
#include "fractal/decimal.h"
#include "interchange/locations/location.h"
#include "options/blend.h"
#include "options/look_options.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_STOPS = 10000, USUAL_AA = 2, NEAR_OCTAVES = 4 };

/* What is known of a stop's look, once it has been read. */
typedef struct {
    bool has_soft_light, has_cyclic_palette;
} look_kind;

static bool copy_option(esc_options *to, const esc_options *from, option_id id, failure *why) {
    if (option_is_set(from, id))
        return option_resolve(to, id, why, "%s", option_text(from, id));
    option_unset(to, id);
    return true;
}

/* A frame's scene is made from these alone, so nothing may depend on where a value came from. */
static bool keep_resolved(const scene *s, esc_options *stop, failure *why) {
    static const option_id dropped[] = {OPT_BOUNDS,       OPT_FIT,         OPT_MAX_ITER_CHOSEN,
                                        OPT_SLOPE_RADIUS, OPT_LOCK_COLORS, OPT_ADAPTIVE};
    TRY(options_copy(stop, &s->options, why));
    for (size_t i = 0; i < COUNT_OF(dropped); i++)
        option_unset(stop, dropped[i]);
    for (option_id id = 0; id < OPTION_COUNT; id++)
        stop->origins[id] = FROM_FILE;
    return true;
}

static bool read_stop(const esc_options *given, const char *path, esc_options *stop,
                      look_kind *kind, reporter *log, failure *why) {
    esc_options loaded;
    if (!options_copy(&loaded, given, why) || !load_location(&loaded, path, log, why)) {
        options_free(&loaded);
        return false;
    }
    scene *s = scene_create(&loaded, why);
    look *l = s ? open_look(&s->options, log, why) : NULL;
    const bool ok = l && keep_resolved(s, stop, why);
    if (ok)
        *kind = (look_kind){l->args.light_kind == LIGHT_SOFT, l->palette.is_cyclic};
    else
        prefix_failure(why, "%s", path);
    look_destroy(l);
    scene_destroy(s);
    options_free(&loaded);
    return ok;
}

/* Soft light on flat ground is not the same as none, so with `is_soft` it never quite goes out. */
static bool pin_slopes(esc_options *stop, bool is_soft, failure *why) {
    const look_settings s = read_look_settings(stop);
    const double least = is_soft ? 1e-6 : 0;
    const double slopes = s.is_soft || s.coloring == COLORING_AUTO ? s.slopes : 0;
    char number[NUMBER_TEXT_SIZE];
    return option_resolve(stop, OPT_SLOPES, why, "%s", format_number(MAX(slopes, least), number));
}

static const esc_options *first_with(const animation *a, option_id id) {
    for (uint32_t i = 0; i < a->stop_count; i++)
        if (option_is_set(&a->stops[i], id))
            return &a->stops[i];
    return NULL;
}

/* Fills in what a stop leaves open and another does not. */
static bool complete_stop(const animation *a, esc_options *stop, failure *why) {
    static const option_id of_the_first[] = {OPT_SIZE, OPT_PRECISION, OPT_FRAC_BITS, OPT_AA,
                                             OPT_JITTER};
    for (size_t i = 0; i < COUNT_OF(of_the_first); i++)
        TRY(copy_option(stop, a->stops, of_the_first[i], why));
    return option_is_set(stop, OPT_TRANSFORM) || !first_with(a, OPT_TRANSFORM) ||
           option_resolve(stop, OPT_TRANSFORM, why, "1,0,0,1");
}

static int64_t radius_exponent(const esc_options *stop) {
    MPFR_DECL_INIT(radius, 32);
    read_decimal(radius, option_text(stop, OPT_RADIUS));
    return mpfr_get_exp(radius);
}

static bool can_blend_locks(const animation *a) {
    bool can = true;
    for (uint32_t i = 0; i < a->stop_count; i++) {
        const esc_options *own = &a->stops[i], *next = &a->stops[(i + 1) % a->stop_count];
        const bool is_near = llabs(radius_exponent(own) - radius_exponent(next)) <= NEAR_OCTAVES;
        can &= option_is_set(own, OPT_COLOR_MAPPING) &&
               (is_near || !options_differ_in(own, next, OPT_COLOR_MAPPING));
    }
    return can;
}

/* The lock of a shallow view would leave a deep one flat, so only one of the deepest is kept. */
static bool share_deepest_lock(const animation *a, const char *const *paths, reporter *log,
                               failure *why) {
    int64_t deepest = INT64_MAX;
    for (uint32_t i = 0; i < a->stop_count; i++)
        deepest = MIN(deepest, radius_exponent(&a->stops[i]));
    const esc_options unlocked = {0}, *kept = &unlocked;
    for (uint32_t i = a->stop_count; i-- > 0;)
        if (option_is_set(&a->stops[i], OPT_COLOR_MAPPING) &&
            radius_exponent(&a->stops[i]) <= deepest + NEAR_OCTAVES)
            kept = &a->stops[i];
    for (uint32_t i = 0; i < a->stop_count; i++) {
        esc_options *own = &a->stops[i];
        if (option_is_set(own, OPT_COLOR_MAPPING) &&
            options_differ_in(own, kept, OPT_COLOR_MAPPING))
            report(log, ESC_LOG_WARNING,
                   "the locked colours of %s are not kept, as one mapping must serve all the "
                   "locations",
                   paths[i]);
        TRY(copy_option(own, kept, OPT_COLOR_MAPPING, why));
    }
    return true;
}

static void key_name(option_id id, char *out, size_t size) {
    format_text(out, size, "%s", option_table[id].info.name);
    for (; *out; out++)
        if (*out == '-')
            *out = '_';
}

static bool check_leg(const esc_options *from, const esc_options *to, const char *const paths[2],
                      failure *why) {
    esc_options trial = {0};
    bool ok = true;
    /* The formula goes first, as its other options differ with it. */
    for (uint32_t i = 0; ok && i < OPTION_COUNT; i++) {
        const option_id id = (OPT_FORMULA + i) % OPTION_COUNT;
        if (id == OPT_MAX_ITER || (id >= OPT_RE && id <= OPT_RADIUS) ||
            !options_differ_in(from, to, id))
            continue;
        ok = blend_option(from, to, id, 0.5, &trial, why);
        char key[32];
        key_name(id, key, sizeof key);
        if (!ok && why->status == ESC_ERROR_INPUT)
            prefix_failure(why, "%s and %s cannot be joined, as they differ in %s", paths[0],
                           paths[1], key);
    }
    options_free(&trial);
    return ok;
}

bool read_stops(animation *a, const esc_options *given, const char *const *paths, size_t count,
                reporter *log, failure *why) {
    *a = (animation){0};
    if (count < 2 || count > MOST_STOPS)
        return REFUSE(why, "an animation takes from 2 to %d locations", MOST_STOPS);
    TRY(a->stops = allocate(count, sizeof *a->stops, why));
    a->stop_count = (uint32_t)count;
    size_t soft = 0, cyclic = 0;
    for (size_t i = 0; i < count; i++) {
        look_kind kind = {0};
        TRY(read_stop(given, paths[i], &a->stops[i], &kind, log, why));
        soft += kind.has_soft_light;
        cyclic += kind.has_cyclic_palette;
    }
    /* With one sample a pixel, fine detail would shimmer as it moves. */
    if (!option_is_set(given, OPT_AA) && option_integer(a->stops, OPT_AA) < USUAL_AA)
        TRY(option_resolve(a->stops, OPT_AA, why, "%d", USUAL_AA));
    TRY(can_blend_locks(a) || share_deepest_lock(a, paths, log, why));
    const bool sets_slopes = soft || first_with(a, OPT_SLOPES);
    for (size_t i = 0; i < count; i++) {
        TRY(complete_stop(a, &a->stops[i], why));
        TRY(!sets_slopes || pin_slopes(&a->stops[i], soft > 0, why));
        TRY(!cyclic || make_palette_cyclic(&a->stops[i], why));
        TRY(!i || check_leg(&a->stops[i - 1], &a->stops[i], &paths[i - 1], why));
    }
    const char *const back[] = {paths[count - 1], paths[0]};
    return !option_is_on(given, OPT_LOOP) || check_leg(&a->stops[count - 1], a->stops, back, why);
}

bool choose_shared_limit(animation *a, esc_context *context, failure *why) {
    uint64_t highest = 0;
    for (uint32_t i = 0; i < a->stop_count; i++) {
        scene *s = scene_create(&a->stops[i], why);
        const bool ok = s && choose_limit(context, s, why);
        highest = ok ? MAX(highest, s->request.max_iter) : 0;
        scene_destroy(s);
        TRY(ok);
    }
    for (uint32_t i = 0; i < a->stop_count; i++)
        TRY(option_resolve(&a->stops[i], OPT_MAX_ITER, why, "%" PRIu64, highest));
    return true;
}
