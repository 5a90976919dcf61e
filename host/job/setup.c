#include "job/setup.h"

#include "base/text.h"
#include "formats/location.h"
#include "render/auto_limit.h"
#include "render/precision.h"
#include "render/self_check.h"

static bool has_new_view(const esc_options *options) {
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const char *group = option_table[id].info.group;
        const bool sets_view = id != OPT_SIZE && id != OPT_ENTRY && id != OPT_MAX_ITER_CHOSEN &&
                               (same_word(group, "View") || same_word(group, "Fractal"));
        if (sets_view && options->origins[id] == FROM_USER)
            return true;
    }
    return false;
}

/* A limit that was chosen for a location's view is no guide to another. */
static void review_limit(scene *s, const esc_options *given) {
    esc_options *options = &s->options;
    if (!option_is_on(options, OPT_MAX_ITER_CHOSEN))
        return;
    if (options->origins[OPT_MAX_ITER] == FROM_USER) {
        option_unset(options, OPT_MAX_ITER_CHOSEN);
    } else if (has_new_view(given)) {
        option_unset(options, OPT_MAX_ITER);
        s->max_iter = 0;
    }
}

scene *open_scene(const esc_options *options, failure *why) {
    const arithmetic *named = find_arithmetic(option_text(options, OPT_PRECISION));
    const arithmetic *a = named ? named : &arithmetics[0];
    if (option_integer(options, OPT_FRAC_BITS) && !starts_with(a->name, "fixed")) {
        (void)REFUSE(why, "--frac-bits needs --precision fixed32 or fixed64");
        return NULL;
    }
    scene *s = scene_create(options, a->default_bailout, why);
    if (s)
        review_limit(s, options);
    return s;
}

bool take_chosen_limit(scene *s, uint32_t max_iter, failure *why) {
    return scene_set_max_iter(s, max_iter, why) &&
           option_resolve(&s->options, OPT_MAX_ITER_CHOSEN, why, "true");
}

bool settle_max_iter(scene *s, orbit_store *store, reporter *watcher, failure *why) {
    uint32_t max_iter = s->max_iter;
    if (max_iter)
        return scene_set_max_iter(s, max_iter, why);
    return choose_max_iter(s, store, watcher, &max_iter, why) &&
           take_chosen_limit(s, max_iter, why);
}

look *open_look(esc_options *options, reporter *log, failure *why) {
    return resolve_palette_file(options, log, why) ? look_create(options, why) : NULL;
}

/* Two outputs may share only a device such as /dev/null. */
static bool has_own_file(const output_file *file, const esc_options *options, option_id id,
                         const char *path, failure *why) {
    for (option_id other = 0; other < OPTION_COUNT; other++) {
        const esc_option_info *info = &option_table[other].info;
        const bool is_file = same_word(info->group, "Output") && info->syntax;
        if (other == id || !is_file || strcmp(option_text_or(options, other, ""), path) != 0)
            continue;
        if (is_standard_stream(path))
            return REFUSE(why, "only one file can go to standard output, and --%s does too",
                          info->name);
        if (!file->is_device)
            return REFUSE(why, "outputs each need a file of their own, but --%s names '%s' too",
                          info->name, path);
    }
    return true;
}

static void warn_of_other_extension(const output_file *file, option_id id, const char *path,
                                    const char *extension, reporter *log) {
    const char *dot = strrchr(path, '.');
    if (extension && !file->is_device && dot && !strchr(dot, '/') && !ends_with(path, extension))
        report(log, ESC_LOG_WARNING,
               "--%s always writes a %s%s file, although '%s' is named otherwise",
               option_table[id].info.name, id == OPT_FIELD ? "NumPy " : "", extension, path);
}

bool open_output(output_file *file, const esc_options *options, option_id id, const char *fallback,
                 const char *extension, reporter *log, failure *why) {
    const char *path = option_text_or(options, id, fallback);
    if (!path)
        return true;
    const bool is_binary =
        extension && (same_word(extension, ".png") || same_word(extension, ".npy"));
    bool ok = output_open(file, path, why) && has_own_file(file, options, id, path, why);
    if (ok && is_binary && output_is_terminal(file))
        ok = REFUSE(why, "a %s file cannot go to a terminal; redirect it, or give a file",
                    extension);
    if (ok)
        warn_of_other_extension(file, id, path, extension, log);
    else
        prefix_failure(why, "%s--%s", id == OPT_OUTPUT ? "-o/" : "", option_table[id].info.name);
    return ok;
}

bool open_png_output(output_file *file, const esc_options *options, const char *fallback,
                     reporter *log, failure *why) {
    static const char *const other_kinds[] = {".jpg",  ".jpeg", ".gif",  ".bmp", ".tif",
                                              ".tiff", ".webp", ".svg",  ".npy", ".json",
                                              ".mp4",  ".kfr",  ".toml", ".par"};
    for (size_t i = 0; option_is_set(options, OPT_OUTPUT) && i < COUNT_OF(other_kinds); i++)
        if (ends_with(option_text(options, OPT_OUTPUT), other_kinds[i]))
            return REFUSE(why, "-o/--output takes a .png file here, not a %s", other_kinds[i]);
    return open_output(file, options, OPT_OUTPUT, fallback, ".png", log, why);
}

static bool hire(crew *c, device *d, const scene *s, reporter *watcher, failure *why) {
    const plan p = d ? choose_plan(d, c->arithmetic, NULL, &s->options, watcher)
                     : (plan){.arithmetic = c->arithmetic};
    report_stage(watcher, "building kernels", 0);
    if (!report_progress(watcher, 0, why))
        return false;
    engine *e = engine_create(d, &p, &c->problem, watcher, why);
    if (e && !self_check(e, why)) {
        engine_destroy(e);
        e = NULL;
    }
    c->sources[c->count] = source_create(e, why);
    if (c->sources[c->count]) {
        c->hired.devices[c->hired.count++] = d;
        c->count++;
        return true;
    }
    if (d && why->status != ESC_ERROR_INPUT && why->status != ESC_ERROR_CANCELLED)
        prefix_failure(why, "%s", d->name);
    return false;
}

static bool pose(crew *c, const scene *s, bool has_fp64, orbit_store *store, reporter *watcher,
                 failure *why) {
    problem_free(&c->problem);
    c->hired.has_fp64 = has_fp64;
    c->arithmetic = choose_arithmetic(s, has_fp64, watcher, why);
    return c->arithmetic && pose_problem(c->arithmetic, s, store, watcher, &c->problem, why);
}

bool crew_assemble(crew *c, const device_choice *choice, const scene *s, orbit_store *store,
                   reporter *watcher, failure *why) {
    *c = (crew){0};
    for (size_t i = 0; i < choice->count && !(choice->is_auto && c->count); i++) {
        device *d = choice->devices[i];
        /* Devices that work together need one arithmetic. Those that stand in for each other do
         * not. */
        const bool has_fp64 = i && choice->is_auto && !choice->is_pinned
                                  ? may_use_fp64(d, &s->options)
                                  : choice->has_fp64;
        if ((!i || has_fp64 != c->hired.has_fp64) && !pose(c, s, has_fp64, store, watcher, why))
            return false;
        if (hire(c, d, s, watcher, why))
            continue;
        if (why->status == ESC_ERROR_CANCELLED || (i + 1 == choice->count && !c->count))
            return false;
        report(watcher, ESC_LOG_WARNING, "passing over a device: %s", why->message);
    }
    return c->count;
}

void crew_dismiss(crew *c) {
    while (c->count)
        source_destroy(c->sources[--c->count]);
    problem_free(&c->problem);
}
