/* esc_render_into(): a picture's tiles, into the caller's memory. */
#include "codecs/field_file.h"
#include "commands/commands.h"
#include "commands/job.h"
#include "commands/targets.h"
#include "jobs/still/mpfr_check.h"
#include "jobs/still/tile_bytes.h"

typedef struct {
    command_job job;
    picture picture;
    const esc_plane *wanted;
    size_t count;
} delivery;

/* Where a part lies in the record of a pixel that has these channels. NO_PART is at its end. */
static size_t place_in_record(part which, channel_set channels) {
    if (which < 0)
        return which == PART_OFFSET ? count_size(channels) : 0;
    return count_size(channels) + sizeof(float) +
           sizeof(float) * (size_t)__builtin_popcount(channels & ((1U << which) - 1));
}

static void copy_plane(const delivery *d, const esc_plane *plane, rectangle own,
                       const char *bytes) {
    const picture *p = &d->picture;
    const part which = find_part(plane->channel);
    const size_t size = which == PART_RGB ? sizeof(rgb8) : 4;
    const size_t step =
        which == PART_RGB ? size : place_in_record(NO_PART, p->settings.field_channels);
    if (which != PART_RGB && p->settings.look)
        bytes += region_of(own).pixels * sizeof(rgb8);
    bytes += place_in_record(which, p->settings.field_channels);

    const bool is_wide = has_channel(p->settings.field_channels, CHANNEL_upper_count);
    const ptrdiff_t packed = plane->type == ESC_UINT64 ? 8 : (ptrdiff_t)size;
    const ptrdiff_t across = plane->pixel_stride ? plane->pixel_stride : packed;
    const ptrdiff_t down = plane->row_stride ? plane->row_stride : across * (ptrdiff_t)own.width;
    for (uint32_t row = 0; row < own.height; row++) {
        char *to = (char *)plane->data + (ptrdiff_t)(own.top - p->settings.window.top + row) * down;
        for (ptrdiff_t col = 0; col < (ptrdiff_t)own.width; col++, bytes += step) {
            /* Sizes that the compiler can see make these plain moves. */
            if (plane->type == ESC_UINT64)
                memcpy(to + col * across + 4, is_wide ? bytes + 4 : "\0\0\0", 4);
            if (which == PART_RGB)
                memcpy(to + col * across, bytes, sizeof(rgb8));
            else
                memcpy(to + col * across, bytes, 4);
        }
    }
}

static bool deliver_tile(void *user, size_t index, const buffer *bytes, failure *why) {
    const delivery *d = user;
    (void)why;
    for (size_t i = 0; i < d->count; i++)
        copy_plane(d, &d->wanted[i], picture_tile(&d->picture, index), bytes->data);
    return true;
}

/* Opens the job with the channels that are wanted, in place of any that --channels names. */
static bool open_job(delivery *d, esc_context *context, const esc_options *options, failure *why) {
    job_parameters wants = {0};
    channel_set channels = 0;
    for (size_t i = 0; i < d->count; i++) {
        TRY(check_plane(&d->wanted[i], why));
        const part which = find_part(d->wanted[i].channel);
        wants.wants_colors |= which == PART_RGB;
        wants.wants_field |= which != PART_RGB;
        channels |= which < 0 ? 0 : 1U << which;
    }
    TRY(job_open(&d->job, context, options, why));
    d->job.parameters = wants;
    scene_take_channels(d->job.scene, channels | look_channels(&d->job.look->settings));
    return true;
}

static bool deliver(delivery *d, esc_context *context, const esc_options *options,
                    const esc_region *part_of_view, failure *why) {
    command_job *j = &d->job;
    picture *p = &d->picture;
    if (!d->wanted || !d->count)
        return REFUSE(why, "give at least one plane to fill");
    TRY(open_job(d, context, options, why));
    const grid *g = &j->scene->request.grid;
    const esc_region r = part_of_view ? *part_of_view : (esc_region){0, 0, g->width, g->height};
    if (!r.width || !r.height || (uint64_t)r.left + r.width > g->width ||
        (uint64_t)r.top + r.height > g->height)
        return REFUSE(
            why, "the region of %ux%u pixels at (%u, %u) is empty, or not within the view's %ux%u",
            r.width, r.height, r.left, r.top, g->width, g->height);

    TRY(job_prepare(j, why));
    for (size_t i = 0; i < d->count; i++)
        if (d->wanted[i].type == ESC_UINT32 && j->scene->request.max_iter > UINT32_MAX)
            return REFUSE(why, "counts need ESC_UINT64, as the limit passes 32 bits");
    TRY(job_open_picture(j, (rectangle){r.left, r.top, r.width, r.height}, 0, p, why));
    TRY(picture_start_workers(p, produce_plain_tile, THREADS_A_DEVICE, why));
    TRY(picture_normalise(p, false, why));
    TRY(job_run(j, picture_job(p, deliver_tile, d), false, why));
    context->last_precision = p->coarse.params.arithmetic->name;
    return check_against_mpfr(p, why);
}

bool run_render_into(esc_context *context, const esc_options *options, const esc_region *window,
                     const esc_plane *wanted, size_t count, failure *why) {
    delivery d = {.wanted = wanted, .count = count};
    const bool ok = deliver(&d, context, options, window, why);
    picture_close(&d.picture);
    job_close(&d.job, ok);
    return ok;
}
