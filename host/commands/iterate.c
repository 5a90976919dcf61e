/* esc_iterate(): the caller's own points, into the caller's memory. */
#include "base/text.h"
#include "commands/commands.h"
#include "commands/targets.h"
#include "engine/reference/packed_point.h"
#include "jobs/points/points.h"

/* Up to one point in this many is done again on the host, before a slower kernel is worth it. */
enum { RARE = 64 };

typedef struct {
    const esc_plane *wanted;
    size_t count;
    scene *scene;
    device_set devices;
} point_delivery;

static bool is_last_z(const esc_plane *plane) {
    return plane->channel && same_word(plane->channel, "z");
}

static size_t size_of(esc_type type) {
    return type == ESC_COMPLEX128 ? sizeof(point)
           : type == ESC_UINT64   ? sizeof(uint64_t)
                                  : sizeof(uint32_t);
}

static void deliver_plane(const esc_plane *plane, const arithmetic a, size_t first, size_t count,
                          const planes from) {
    const ptrdiff_t stride =
        plane->pixel_stride ? plane->pixel_stride : (ptrdiff_t)size_of(plane->type);
    const part which = find_part(plane->channel);
    const esc_type type = plane->type;
    char *to = (char *)plane->data + (ptrdiff_t)first * stride;
    for (size_t i = 0; i < count; i++, to += stride) {
        if (type == ESC_COMPLEX128) {
            const point z = unpack_point(&a, from.last_z[i]);
            memcpy(to, &z, sizeof z);
        } else if (type == ESC_UINT64) {
            memcpy(to, &(uint64_t){count_at(&from, i)}, sizeof(uint64_t));
        } else if (type == ESC_UINT32) {
            memcpy(to, &from.samples[i].count, sizeof(uint32_t));
        } else {
            memcpy(to, which == PART_OFFSET ? &from.samples[i].offset : &from.channels[which][i],
                   sizeof(float));
        }
    }
}

static void deliver(void *user, size_t first, size_t count, planes results) {
    const point_delivery *d = user;
    for (size_t i = 0; i < d->count; i++)
        deliver_plane(&d->wanted[i], *d->devices.params.arithmetic, first, count, results);
}

/* The view is one pixel of side 1, so distances are in the plane's own units. */
static bool open_scene(point_delivery *d, const esc_options *given, bool has_z0, failure *why) {
    esc_options options;
    bool ok = options_copy(&options, given, why);
    for (option_id id = OPT_ENTRY; id <= OPT_JULIA; id++)
        option_unset(&options, id);
    option_unset(&options, OPT_MAX_ITER_CHOSEN);
    ok = ok && options_set_words(
                   &options,
                   has_z0 ? "re=0 radius=0.5 size=1x1 julia=0,0" : "re=0 radius=0.5 size=1x1", why);
    if (!option_count(&options, OPT_MAX_ITER))
        ok = ok && option_resolve(&options, OPT_MAX_ITER, why, LIMIT_WITHOUT_A_VIEW);
    d->scene = ok ? scene_create(&options, why) : NULL;
    options_free(&options);
    return d->scene;
}

static bool read_targets(point_delivery *d, failure *why) {
    request *req = &d->scene->request;
    channel_set channels = 0;
    for (const esc_plane *plane = d->wanted; plane < d->wanted + d->count; plane++) {
        if (is_last_z(plane)) {
            req->points.keep_z = true;
            TRY((plane->data && plane->type == ESC_COMPLEX128) ||
                REFUSE(why, "the channel z needs memory of the type ESC_COMPLEX128"));
            continue;
        }
        TRY(check_plane(plane, why));
        const part which = find_part(plane->channel);
        if (which == PART_RGB)
            return REFUSE(why, "points have no rgb, as colours are fitted to a view");
        if (plane->type == ESC_UINT32 && req->max_iter > UINT32_MAX)
            return REFUSE(why, "counts need ESC_UINT64, as the limit passes 32 bits");
        channels |= which < 0 ? 0 : 1U << which;
    }
    scene_take_channels(d->scene, channels);
    /* A shortcut knows that an orbit never escapes, but not where it is at the limit. */
    req->engine.no_shortcuts |= req->points.keep_z;
    return true;
}

static bool settle_arithmetic(request *req, fp64_kind fp64, reporter *log, failure *why) {
    const arithmetic *a = req->engine.arithmetic;
    if (a && (a->formulas != ALL_FORMULAS || a->deep.build))
        return REFUSE(why, "points take --precision f32, f48 or f64, not %s", a->name);
    if (!a && fp64 == FP64_NONE && !req->engine.no_fp64)
        report(log, ESC_LOG_WARNING, "the device has no doubles, so the points are rounded to f48");
    req->engine.arithmetic = a ? a : find_arithmetic(fp64 == FP64_NONE ? "f48" : "f64");
    return true;
}

static bool iterate(point_delivery *d, esc_context *context, const esc_options *options,
                    point_arrays points, failure *why) {
    reporter *log = &context->reporter;
    if (!d->wanted || !d->count || (points.count && !points.c))
        return REFUSE(why, "give the points, and at least one plane to fill");
    if (option_is_set(options, OPT_KERNEL))
        return REFUSE(why, "a --kernel draws only pictures");
    TRY(open_scene(d, options, points.z0 != NULL, why));
    TRY(read_targets(d, why));
    request *req = &d->scene->request;
    point_job job = {req, points, .verifies = option_is_on(options, OPT_VERIFY), .consume = deliver,
                     .user = d};
    TRY(survey_points(req, points, &job.returning, why));
    req->points.are_given = true;
    req->points.may_return = job.returning > points.count / RARE;
    device_choice choice;
    TRY(choose_devices(context, options, &choice, why));
    TRY(settle_arithmetic(req, choice.fp64, log, why));
    context->last_precision = req->engine.arithmetic->name;
    if (!points.count)
        return true;
    TRY(device_set_open(&d->devices, &choice, req, NULL, log, why));
    return iterate_points(&job, &d->devices, log, why);
}

bool run_iterate(esc_context *context, const esc_options *options, const double *c,
                 const double *z0, size_t points, const esc_plane *wanted, size_t count,
                 failure *why) {
    point_delivery d = {wanted, .count = count};
    const bool ok = iterate(&d, context, options, (point_arrays){c, z0, points}, why);
    device_set_close(&d.devices);
    scene_destroy(d.scene);
    return ok;
}
