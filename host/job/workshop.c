#include "job/workshop.h"

#include "base/text.h"
#include "job/remote.h"
#include "render/auto_limit.h"
#include "scene/location_json.h"

#include <stdlib.h>

workshop *workshop_create(esc_context *context, const esc_options *options, failure *why) {
    workshop *w = allocate(1, sizeof *w, why);
    if (!w)
        return NULL;
    w->context = context;
    w->scene = open_scene(options, why);
    w->look = w->scene ? open_look(&w->scene->options, &context->reporter, why) : NULL;
    if (w->look)
        return w;
    workshop_destroy(w);
    return NULL;
}

void workshop_destroy(workshop *w) {
    if (!w)
        return;
    for (size_t i = 0; i < MAX_THREADS; i++)
        piece_maker_free(&w->makers[i]);
    picture_close(&w->picture);
    key_frames_close(&w->keys);
    look_destroy(w->look);
    scene_destroy(w->scene);
    free(w);
}

scene workshop_deepest_scene(const workshop *w) {
    /* The last key frame is up to twice as deep as the last frame, and twice as fine. */
    const uint32_t aa = w->terms.wants_colors ? option_integer(&w->scene->options, OPT_AA) : 1;
    return scene_refined(w->scene, aa * (w->terms.is_zoom ? 4 : 1));
}

static bool open_devices(workshop *w, size_t sharers, failure *why) {
    esc_context *context = w->context;
    const scene deepest = workshop_deepest_scene(w);
    orbit_store_prime(&context->orbits, &deepest);
    if (w->terms.is_zoom)
        return key_frames_open(&w->keys, w->scene, w->look, &w->devices, context, &w->tally, why);
    w->picture = (picture){.scene = w->scene,
                           .look = w->terms.wants_colors ? w->look : NULL,
                           .watcher = &context->reporter,
                           .tally = &w->tally,
                           .wants_field = w->terms.wants_field};
    return picture_open(&w->picture, &w->devices, &context->orbits, sharers, why);
}

/* A hash of all that the pieces depend on, given the names of their arithmetics. */
static bool identify(const workshop *w, const char *arithmetic_names, uint64_t *identity,
                     failure *why) {
    static const option_id of_a_zoom[] = {OPT_SECONDS, OPT_FPS, OPT_START_RADIUS};
    esc_options options = w->scene->options;
    buffer text = {0};
    options.values[OPT_MAX_ITER_CHOSEN] = NULL;
    const bool ok = write_location_json(&options, &text, why);
    buffer_printf(&text, "%d %d %d %d %s", w->terms.is_zoom, w->terms.wants_colors,
                  w->terms.wants_field, option_is_on(&options, OPT_NO_SHORTCUTS), arithmetic_names);
    for (size_t i = 0; i < COUNT_OF(of_a_zoom); i++)
        buffer_printf(&text, " %s", option_text(&options, of_a_zoom[i]));
    *identity = hash_string(HASH_START, buffer_text(&text));
    const bool is_whole = buffer_is_whole(&text, why);
    buffer_free(&text);
    return ok && is_whole;
}

/* Another release may have chosen another automatic limit, and its checkpoint must still open. */
static bool recall_limit(workshop *w, failure *why) {
    uint64_t stored = 0;
    if (w->scene->max_iter || !checkpoint_peek(w->output, &stored))
        return true;
    for (uint32_t limit = 0; limit < UINT32_MAX;) {
        limit = round_limit(limit + 1.0);
        for (size_t i = 0; i < arithmetic_count + 2; i++) {
            const char *of_a_zoom = i == arithmetic_count ? "fp64" : "";
            uint64_t identity = 0;
            if (!take_chosen_limit(w->scene, limit, why) ||
                !identify(w, i < arithmetic_count ? arithmetics[i].name : of_a_zoom, &identity,
                          why))
                return false;
            if (identity == stored)
                return true;
        }
    }
    w->scene->max_iter = 0;
    return true;
}

bool workshop_lead(workshop *w, failure *why) {
    esc_context *context = w->context;
    if (!choose_devices(context, &w->scene->options, &w->devices, why) || !recall_limit(w, why) ||
        !settle_max_iter(w->scene, &context->orbits, &context->reporter, why) ||
        !open_devices(w, context->cluster.peers, why))
        return false;
    w->terms.piece_rows = w->terms.is_zoom ? 1 : w->picture.piece_rows;
    w->terms.has_fp64 = (w->terms.is_zoom ? &w->devices : &w->picture.crew.hired)->has_fp64;
    return true;
}

static size_t workshop_pieces(const workshop *w) {
    return w->terms.is_zoom ? w->keys.schedule.keys : picture_pieces(&w->picture);
}

static bool seat_workers(workshop *w, size_t threads_a_device, failure *why) {
    const crew *c = &w->picture.crew;
    for (size_t i = 0; w->terms.is_zoom && i < w->devices.count; i++) {
        const device *d = w->devices.devices[i];
        w->key_makers[i] = (key_maker){&w->keys, i};
        w->workers[w->worker_count++] =
            (worker){make_key_frame, &w->key_makers[i], d ? d->name : "reference"};
    }
    for (size_t i = 0; i < c->count * threads_a_device; i++) {
        w->workers[w->worker_count++] =
            (worker){make_file_piece, &w->makers[i],
                     engine_device_name(source_engine(c->sources[i % c->count]))};
        if (!piece_maker_start(&w->makers[i], &w->picture, i % c->count, why))
            return false;
    }
    return true;
}

bool workshop_follow(workshop *w, failure *why) {
    if (!choose_devices(w->context, &w->scene->options, &w->devices, why))
        return false;
    /* Counts must come from the same arithmetic everywhere. */
    if (w->terms.has_fp64 && !w->devices.has_fp64)
        return FAIL(why, ESC_ERROR_DEVICE,
                    "its device has no fp64; add --no-fp64 to let it take part");
    w->devices.has_fp64 = w->terms.has_fp64;
    w->devices.is_pinned = true;
    if (!open_devices(w, 0, why))
        return false;
    w->picture.piece_rows = w->terms.piece_rows;
    look_normalise(w->look, &w->terms.normalisation);
    return seat_workers(w, 1, why);
}

static bool describe_job(const workshop *w, checkpoint_job *job, failure *why) {
    const arithmetic *coarse = w->picture.crew.arithmetic, *fine = w->picture.fine_crew.arithmetic;
    const char *of_a_zoom = w->terms.has_fp64 ? "fp64" : "";
    const char *name = coarse ? coarse->name : of_a_zoom;
    char names[64];
    format_text(names, sizeof names, "%s%s%s", name, fine ? "+" : "", fine ? fine->name : "");
    *job = (checkpoint_job){.output = w->output,
                            .insists = option_is_on(&w->scene->options, OPT_RESUME),
                            .compresses = w->terms.is_zoom};
    return identify(w, names, &job->identity, why) && identify(w, name, &job->former_identity, why);
}

static bool find_normalisation(workshop *w, failure *why) {
    picture *p = &w->picture;
    if (!w->terms.wants_colors || !look_needs_normalisation(w->look))
        return true;
    p->normalises_itself =
        !w->terms.is_zoom && picture_pieces(p) == 1 && p->aa == 1 && !w->context->cluster.peers;
    if (p->normalises_itself)
        return true;
    if (!(w->terms.is_zoom ? probe_zoom(&w->keys, &w->terms.normalisation, why)
                           : picture_probe(p, &w->terms.normalisation, why)))
        return false;
    look_normalise(w->look, &w->terms.normalisation);
    return true;
}

static bool hand_out(workshop *w, checkpoint *journal, const destination *to, failure *why) {
    const size_t peers = w->context->cluster.peers, pieces = workshop_pieces(w);
    const double piece_weight =
        w->terms.is_zoom ? 1 : (double)w->picture.width * w->picture.piece_rows;
    remote_crew remotes = {0};
    worker *workers = allocate(MAX_THREADS + peers, sizeof *workers, why);
    bool ok = workers && seat_workers(w, MIN(THREADS_A_DEVICE, pieces), why) &&
              find_normalisation(w, why) &&
              brief_remotes(&remotes, w, piece_weight, workers + w->worker_count, why);
    if (ok) {
        memcpy(workers, w->workers, w->worker_count * sizeof *workers);
        report_stage(&w->context->reporter, "rendering", (double)pieces * piece_weight);
        const dispatch_job job = {pieces,      workers,     w->worker_count + peers,
                                  to->consume, to->user,    &w->context->reporter,
                                  journal,     piece_weight};
        ok = dispatch(&job, why);
    }
    dismiss_remotes(&remotes, ok);
    free(workers);
    return ok;
}

bool workshop_run(workshop *w, const destination *to, failure *why) {
    checkpoint_job job;
    if (!describe_job(w, &job, why))
        return false;
    checkpoint *journal = checkpoint_open(&job, &w->terms.piece_rows, &w->context->reporter, why);
    w->picture.piece_rows = w->terms.piece_rows = MIN(w->terms.piece_rows, w->scene->grid.height);
    for (size_t piece = 0; journal && piece < workshop_pieces(w); piece++)
        w->resumed += checkpoint_has(journal, piece);
    const bool ok = journal && hand_out(w, journal, to, why) && to->finish(to->user, why);
    checkpoint_close(journal, ok);
    return ok;
}

void workshop_sum_up(const workshop *w) {
    reporter *log = &w->context->reporter;
    if (option_is_on(&w->scene->options, OPT_VERIFY))
        report_checks(&w->tally, w->resumed, workshop_pieces(w), log);
    /* A checkpoint does not say what its pieces hold. */
    if (!w->tally.has_escape && !w->resumed)
        warn_of_no_escape(w->terms.is_zoom ? "the last frame" : "the picture", w->scene->max_iter,
                          log);
}
