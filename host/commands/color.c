/* `escapade color`: a field file or an EXR, into a picture. */
#include "base/os/same_file.h"
#include "base/text.h"
#include "codecs/exr_reader.h"
#include "codecs/field_reader.h"
#include "commands/commands.h"
#include "commands/job.h"
#include "commands/output.h"
#include "interchange/locations/location.h"
#include "options/location_json.h"
#include "options/look_options.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
    reporter *log;
    esc_options options;
    look *look;
    scene *scene; /* or NULL, if the location is not known */
    bool is_exr;
    mapped_file file;
    stored_field stored;
    channel_set channels; /* the channels that are read for the look */
    picture_spec spec;
    buffer location;
    output_file output;
    atomic_bool lacked_memory, has_escape;
} recoloring;

static void paint_stored_row(const void *user, uint32_t row, void *out) {
    recoloring *r = (recoloring *)user; /* Only its flags change. */
    const sampling image = plain_sampling(r->stored.width, r->stored.height);
    const rectangle own = {0, row, image.width, 1},
                    held = rectangle_grown(own, paint_margin(r->look, &image), image.width,
                                           image.height);
    const region samples = region_of(held);
    planes p;
    if (planes_allocate(&p, samples.pixels, r->channels, &(failure){0})) {
        const paint_area area = paint_area_of(r->look, &image, held, own);
        read_field_region(&r->stored, &samples, p);
        for (size_t i = 0; i < samples.pixels && !r->has_escape; i++)
            if (p.samples[i].count)
                r->has_escape = true;
        paint_row(r->look, &p, &area, 0, out);
    } else {
        r->lacked_memory = true;
    }
    planes_free(&p);
}

static void read_stored_row(const void *user, uint32_t row, planes out) {
    const recoloring *r = user;
    const region samples = region_of_rows(r->stored.width, row, 1);
    read_field_region(&r->stored, &samples, out);
}

/* An EXR becomes a field file first, which lasts only as long as it is mapped. */
static bool map_exr(recoloring *r, const char *path, failure *why) {
    const channel_set wanted = r->spec.packing.format == FORMAT_EXR ? ~0U : r->channels;
    buffer scratch = {0};
    output_file field = {0};
    unmap_file(&r->file);
    bool ok = make_scratch_file(&scratch, why);
    ok = ok && output_open(&field, scratch.data, why);
    ok = ok && convert_exr_to_field(path, wanted, &field, &r->spec.packing.exr, r->log, why);
    ok = ok && output_commit(&field, why);
    ok = ok && map_file(scratch.data, &r->file, why);
    output_close(&field);
    if (scratch.data)
        remove_path(scratch.data);
    buffer_free(&scratch);
    return ok;
}

static bool read_stored(recoloring *r, const char *path, failure *why) {
    const channel_set needed = look_channels(&r->look->settings);
    const bool takes_far_offsets = look_takes_far_offsets(&r->look->settings);
    r->channels = needed | (takes_far_offsets ? 1U << CHANNEL_far_offset : 0);
    TRY(map_file(path, &r->file, why));
    r->is_exr = is_exr_signature(r->file.bytes, r->file.size);
    if (r->is_exr)
        TRY(map_exr(r, path, why));
    TRY(parse_field(r->file.bytes, r->file.size, &r->stored, why));
    channel_set held = 0;
    for (channel_id c = 0; c < NAMED_CHANNELS; c++) {
        const char *name = channel_specs[c].name;
        if (has_channel(needed, c) && !r->stored.channels[c].kind)
            return REFUSE(why, "it holds no %ss; render it with --channels %s", name, name);
        held |= r->stored.channels[c].kind ? 1U << c : 0;
    }
    const uint64_t most = has_wide_counts(&r->stored) ? MAX_LIMIT : 0;
    r->channels = channels_for_limit(r->channels & held, most);
    if (!r->is_exr && r->spec.packing.format == FORMAT_EXR)
        r->spec.packing.exr =
            (exr_layout){.max_iter = largest_count(&r->stored), .keeps_offsets = true};
    r->spec.packing.exr.channels = channels_for_limit(held, most);
    return true;
}

/* Whether the option says something about the field's values, and so outlasts a change of look. */
static bool describes_field(option_id id) {
    return id >= OPT_STRIPE_DENSITY && id <= OPT_SLOPE_RADIUS;
}

/* Takes the view from the file at `path`, and gives it the new look. */
static bool read_location(recoloring *r, const char *path, failure *why) {
    esc_options place = {0};
    /* Hides warnings about the file's look, which is not used. */
    reporter silent = {.lock = MUTEX_INITIALIZER};
    bool ok = load_location(&place, path, &silent, why);
    for (option_id id = OPT_PALETTE; ok && id <= OPT_JITTER; id++) {
        if (!describes_field(id))
            option_unset(&place, id);
        if (id <= OPT_INSIDE && option_is_set(&r->options, id))
            ok = option_resolve(&place, id, why, "%s", option_text(&r->options, id));
    }
    if (ok && !option_is_set(&place, OPT_SIZE))
        ok = option_resolve(&place, OPT_SIZE, why, "%ux%u", r->stored.width, r->stored.height);
    scene *s = ok ? scene_create(&place, why) : NULL;
    ok = s != NULL;
    if (ok && (s->view.width != r->stored.width || s->view.height != r->stored.height))
        ok = REFUSE(why, "%s is a view of %ux%u pixels, but the field has %ux%u", path,
                    s->view.width, s->view.height, r->stored.width, r->stored.height);
    look *with_lock = ok ? read_look(&s->options, why) : NULL;
    options_free(&place);
    if (!with_lock) {
        scene_destroy(s);
        return false;
    }
    look_destroy(r->look);
    r->look = with_lock;
    r->scene = s;
    if (!r->is_exr) {
        r->spec.packing.exr.level = exr_layout_of(&s->request).level;
        r->spec.packing.exr.max_iter = MAX(r->spec.packing.exr.max_iter, s->request.max_iter);
    }
    return true;
}

static bool find_location(recoloring *r, const char *path, failure *why) {
    if (option_is_set(&r->options, OPT_LOCATION)) {
        if (read_location(r, option_text(&r->options, OPT_LOCATION), why))
            return true;
        prefix_failure(why, "--location");
        return false;
    }
    if (!r->is_exr || read_location(r, path, why))
        return true;
    if (why->status != ESC_ERROR_INPUT)
        return false;
    report(r->log, ESC_LOG_NOTE, "the picture will carry no location: %s", why->message);
    return true;
}

static bool normalise(const recoloring *r, failure *why) {
    pixel_coord lattice[MAX_LATTICE];
    const region area = {.pixels = probe_lattice(r->stored.width, r->stored.height, lattice),
                         .list = lattice};
    planes probed;
    const bool ok = planes_allocate(&probed, area.pixels, r->channels, why);
    if (ok) {
        normalisation measured;
        read_field_region(&r->stored, &area, probed);
        measure_normalisation(&probed, area.pixels, &measured);
        look_normalise(r->look, &measured);
    }
    planes_free(&probed);
    return ok;
}

static bool recolor(recoloring *r, const esc_options *options, const char *path, failure *why) {
    TRY(options_copy(&r->options, options, why));
    TRY(r->look = open_look(&r->options, r->log, why));
    r->spec.packing.format = format_of(option_text_or(options, OPT_OUTPUT, ""));
    if (!read_stored(r, path, why)) {
        prefix_failure(why, "%s", path);
        return false;
    }
    TRY(find_location(r, path, why));
    const char *output = option_text_or(options, OPT_OUTPUT, "mandelbrot.png");
    if (r->spec.packing.format != FORMAT_EXR && !is_standard_stream(path) &&
        are_same_file(path, output))
        return REFUSE(why, "-o %s is the field itself; give another file", output);
    TRY(open_picture_output(&r->output, options, "mandelbrot.png", r->log, why));
    r->spec.packing.has_words = wants_words(options);
    TRY(!r->spec.packing.has_words || look_take_words(r->look, why));
    TRY(normalise(r, why));
    if (r->scene) {
        TRY(store_color_lock(&r->scene->options, r->look, why));
        TRY(write_location_json(&r->scene->options, &r->location, why));
    } else if (option_is_on(options, OPT_LOCK_COLORS)) {
        return REFUSE(why,
                      "--lock-colors stores the colours in a location; give it with --location");
    }

    r->spec = picture_spec_of(options, r->spec.packing, r->stored.width, r->stored.height,
                              r->location.data);
    const row_source rows = {.paint = paint_stored_row, .read = read_stored_row, .user = r};
    report_stage(r->log, "colouring", r->stored.height);
    TRY(write_picture(&r->output, &r->spec, rows, r->log, why));
    if (r->lacked_memory)
        return OUT_OF_MEMORY(why);
    if (!r->has_escape && !shows_inside(r->channels))
        report(r->log, ESC_LOG_WARNING,
               "nothing escaped in this field, so the picture is all one colour; render it again "
               "with a larger --max-iter or another view");
    TRY(output_commit(&r->output, why));
    report_written(&r->output, r->log);
    return true;
}

bool run_color(esc_context *context, const esc_options *options, const char *path, failure *why) {
    recoloring r = {.log = &context->reporter};
    const bool ok = recolor(&r, options, path, why);
    output_close(&r.output);
    unmap_file(&r.file);
    buffer_free(&r.location);
    look_destroy(r.look);
    scene_destroy(r.scene);
    options_free(&r.options);
    return ok;
}
