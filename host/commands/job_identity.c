#include "commands/job_identity.h"

#include "base/text.h"
#include "options/location_json.h"

#include <inttypes.h>

static void write_arithmetics(const command_job *j, const job_choices *choices, buffer *text) {
    static const char *const of_a_video[] = {
        [FP64_NONE] = "", [FP64_SLOW] = "slow fp64", [FP64_FAST] = "fp64"};
    const arithmetic *coarse = chosen_arithmetic(choices->coarse),
                     *fine = chosen_arithmetic(choices->fine);
    buffer_printf(text, "%s",
                  j->parameters.kind == JOB_PICTURE ? coarse->name : of_a_video[choices->fp64]);
    if (fine)
        buffer_printf(text, "+%s", fine->name);
}

bool identify_job(const command_job *j, const job_choices *choices, uint64_t *identity,
                  failure *why) {
    static const option_id of_a_zoom[] = {OPT_SECONDS, OPT_FPS, OPT_START_RADIUS};
    const job_parameters *p = &j->parameters;
    esc_options options = j->scene->options;
    buffer text = {0};
    options.values[OPT_MAX_ITER_CHOSEN] = NULL;
    bool ok = write_location_json(&options, &text, why);
    buffer_printf(&text, "%d %d %d %d ", (int)p->kind, p->wants_colors, p->wants_field,
                  j->scene->request.engine.no_shortcuts);
    write_arithmetics(j, choices, &text);
    for (size_t i = 0; i < COUNT_OF(of_a_zoom); i++)
        buffer_printf(&text, " %s", option_text(&options, of_a_zoom[i]));
    buffer_printf(&text, "%s", option_text_or(&options, OPT_CHANNELS, ""));
    if (p->kind != JOB_PICTURE && p->zoom_release != ZOOM_OF_0_1)
        for (option_id id = OPT_EASE; id <= OPT_TURN; id++)
            buffer_printf(&text, " %s", option_text_or(&options, id, "auto"));
    if (p->kind == JOB_ZOOM && p->zoom_release == ZOOM_PRESENT)
        buffer_printf(&text, " overlapping");
    if (p->kind == JOB_ANIMATION)
        buffer_printf(&text, " through %" PRIx64, p->stops_hash);
    if (p->format != FORMAT_PNG)
        buffer_printf(&text, " format %d", p->format);
    if (p->has_words)
        buffer_printf(&text, " 16 bits");
    /* Tiles that hold guesses must never become a part of an exact picture. */
    if (j->scene->own.strategy.guesses)
        buffer_printf(&text, " guessed by %s", j->scene->own.strategy.text);
    *identity = hash_string(HASH_START, buffer_text(&text));
    ok = ok && buffer_is_whole(&text, why);
    buffer_free(&text);
    return ok;
}

static bool needs_fp64(grid_choice choice) {
    return choice.number && chosen_arithmetic(choice)->needs_fp64;
}

void keep_to_choices(command_job *j, const job_choices *stored) {
    const bool is_video = j->parameters.kind != JOB_PICTURE;
    const bool has_doubles = is_video ? stored->fp64 != FP64_NONE
                                      : needs_fp64(stored->coarse) || needs_fp64(stored->fine);
    const arithmetic *named = j->scene->request.engine.arithmetic;
    const bool names_another = !is_video && named && named != find_arithmetic("deep") &&
                               named != chosen_arithmetic(stored->coarse);
    if ((has_doubles && j->devices.fp64 == FP64_NONE) || names_another)
        return;
    if (is_video || has_doubles) {
        j->devices.fp64 = is_video ? stored->fp64 : FP64_FAST;
        j->devices.is_pinned = true;
    }
    j->parameters.recalled_coarse = stored->coarse;
    j->parameters.recalled_fine = stored->fine;
}
