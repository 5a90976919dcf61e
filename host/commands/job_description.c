#include "commands/job_description.h"

#include "base/json.h"
#include "base/text.h"
#include "options/location_json.h"

/* Options whose defaults another release may choose otherwise. */
static const option_id defaulted[] = {OPT_BAILOUT, OPT_COLORING};
static const char *const kind_names[] = {
    [JOB_PICTURE] = "picture", [JOB_ZOOM] = "zoom", [JOB_ANIMATION] = "animation"};
static const char *const fp64_names[] = {
    [FP64_NONE] = "none", [FP64_SLOW] = "slow", [FP64_FAST] = "fast"};

static json_t *describe_grid(grid_choice choice) {
    if (!choice.number)
        return json_null();
    return json_pack("{s:s, s:i}", "precision", chosen_arithmetic(choice)->name, "skipping",
                     (int)choice.level);
}

/* These two return NULL when out of memory. */
static json_t *describe_defaults(const command_job *j) {
    json_t *all = json_object();
    bool ok = true;
    for (size_t i = 0; i < COUNT_OF(defaulted); i++) {
        const char *text = option_text(&j->scene->options, defaulted[i]);
        if (text && !option_is_set(j->given, defaulted[i]))
            ok &=
                !json_object_set_new(all, option_table[defaulted[i]].info.name, json_string(text));
    }
    if (!ok)
        json_decref(all);
    return ok ? all : NULL;
}

static json_t *describe_limits(const key_limits *limits) {
    json_t *all = json_array();
    bool ok = true;
    for (uint32_t i = 0; i < limits->count; i++)
        ok &= !json_array_append_new(all, json_integer((json_int_t)limits->limits[i]));
    if (!ok)
        json_decref(all);
    return ok ? all : NULL;
}

bool describe_job(const command_job *j, const job_choices *choices, buffer *out, failure *why) {
    json_t *chosen = json_pack(
        "{s:s, s:s, s:o, s:I, s:b, s:s, s:o, s:o, s:o}", "version", ESCAPADE_VERSION, "kind",
        kind_names[j->parameters.kind], "defaults", describe_defaults(j), "max_iter",
        (json_int_t)j->scene->request.max_iter, "max_iter_chosen",
        option_is_on(&j->scene->options, OPT_MAX_ITER_CHOSEN), "fp64", fp64_names[choices->fp64],
        "pixels", describe_grid(choices->coarse), "samples", describe_grid(choices->fine),
        "key_frame_limits", describe_limits(&j->parameters.limits));
    TRY(write_json(chosen, out, why));
    /* The location is JSON already, and goes in before the object's closing line. */
    buffer_truncate(out, out->size - strlen("\n}\n"));
    buffer_printf(out, ",\n  \"location\": ");
    TRY(write_location_json(&j->scene->options, out, why));
    buffer_printf(out, "}\n");
    return buffer_is_whole(out, why);
}

static const char *text_in(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static uint64_t limit_in(const json_t *value) {
    return MIN((uint64_t)MAX(json_integer_value(value), 1), MAX_LIMIT);
}

static grid_choice read_grid(const json_t *stored) {
    const json_int_t level = json_integer_value(json_object_get(stored, "skipping"));
    return choice_of(find_arithmetic(text_in(stored, "precision")),
                     (skipping)MIN(MAX(level, SKIP_FREELY), SKIP_NOTHING));
}

static job_choices read_choices(const json_t *stored) {
    job_choices choices = {FP64_NONE, read_grid(json_object_get(stored, "pixels")),
                           read_grid(json_object_get(stored, "samples"))};
    for (fp64_kind kind = FP64_NONE; kind <= FP64_FAST; kind++)
        choices.fp64 = same_word(text_in(stored, "fp64"), fp64_names[kind]) ? kind : choices.fp64;
    return choices;
}

static void read_limits(const json_t *stored, key_limits *limits) {
    limits->count = (uint32_t)MIN(json_array_size(stored), MAX_KEY_LIMITS);
    for (uint32_t i = 0; i < limits->count; i++)
        limits->limits[i] = limit_in(json_array_get(stored, i));
}

/* A limit that the user typed then, and has left out now, makes this another job. */
static bool is_as_automatic(const command_job *j, const json_t *stored) {
    return j->scene->request.max_iter || json_is_true(json_object_get(stored, "max_iter_chosen"));
}

/* Opens `probe` with the job's own options, and the stored choices for those that it leaves open.
 */
static bool open_as_stored(command_job *probe, const command_job *j, const json_t *stored,
                           failure *why) {
    esc_options options;
    bool ok = options_copy(&options, j->given, why);
    for (size_t i = 0; ok && i < COUNT_OF(defaulted); i++) {
        const option_id id = defaulted[i];
        const char *text = text_in(json_object_get(stored, "defaults"), option_table[id].info.name);
        const char *own = option_text(&j->scene->options, id);
        if (*text && !option_is_set(j->given, id) && !(own && same_word(own, text)))
            ok = option_set(&options, id, text, FROM_USER, why);
    }
    ok = ok && job_open(probe, j->context, &options, why);
    options_free(&options);
    TRY(ok);
    probe->parameters = j->parameters;
    return probe->scene->request.max_iter ||
           scene_take_chosen_limit(probe->scene, limit_in(json_object_get(stored, "max_iter")),
                                   why);
}

static void take_scene(command_job *j, command_job *from) {
    look_destroy(j->look);
    j->first_scene = j->scene;
    j->scene = from->scene;
    j->look = from->look;
    *from = (command_job){0};
}

bool recall_description(command_job *j, const char *description, uint64_t identity, bool *is_found,
                        failure *why) {
    json_error_t error;
    json_t *stored = parse_json(description, 0, &error);
    if (!stored)
        return error.position >= 0 || OUT_OF_MEMORY(why);
    const job_choices choices = read_choices(stored);
    const bool is_same_kind = (j->parameters.kind != JOB_PICTURE) == !choices.coarse.number;
    command_job probe = {0};
    uint64_t own = ~identity;
    bool ok = !is_same_kind || !is_as_automatic(j, stored) ||
              (open_as_stored(&probe, j, stored, why) && identify_job(&probe, &choices, &own, why));
    if (ok && own == identity) {
        *is_found = true;
        take_scene(j, &probe);
        keep_to_choices(j, &choices);
        read_limits(json_object_get(stored, "key_frame_limits"), &j->parameters.limits);
    }
    job_close(&probe, false);
    json_decref(stored);
    /* Choices that do not suit this job are just another job's. */
    return ok || why->status == ESC_ERROR_INPUT;
}
