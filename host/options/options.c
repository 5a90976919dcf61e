#include "options/options.h"

#include "base/text.h"
#include "fractal/fractint/settings.h"
#include "fractal/general/parameters.h"
#include "options/option_value.h"

#include <stdlib.h>
#include <string.h>

void option_unset(esc_options *options, option_id id) {
    free(options->values[id]);
    options->values[id] = NULL;
    options->origins[id] = FROM_FILE;
}

void options_free(esc_options *options) {
    for (option_id id = 0; id < OPTION_COUNT; id++)
        option_unset(options, id);
}

bool options_copy(esc_options *to, const esc_options *from, failure *why) {
    *to = (esc_options){0};
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        to->origins[id] = from->origins[id];
        if (from->values[id])
            TRY(to->values[id] = copy_string(from->values[id], why));
    }
    return true;
}

void options_pack(const esc_options *options, buffer *out) {
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const char *value = option_text_or(options, id, "");
        buffer_append(out, value, strlen(value) + 1);
    }
}

bool options_unpack(esc_options *to, const char *bytes, size_t size, size_t *at, failure *why) {
    *to = (esc_options){0};
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        if (*at >= size)
            return FAIL(why, ESC_ERROR_DEVICE, "its job was cut short");
        if (bytes[*at])
            TRY(to->values[id] = copy_string(bytes + *at, why));
        *at += strlen(bytes + *at) + 1;
    }
    return true;
}

bool option_complete_list(esc_options *options, option_id id, const char *others, failure *why) {
    buffer merged = {0};
    if (id == OPT_PARAM)
        merge_parameters(options->values[id], others, &merged);
    else
        merge_fractint_words(options->values[id], others, &merged);
    const bool ok =
        buffer_is_whole(&merged, why) && option_resolve(options, id, why, "%s", merged.data);
    buffer_free(&merged);
    return ok;
}

bool options_merge_file(esc_options *to, const esc_options *from, failure *why) {
    const bool has_own_formula = to->origins[OPT_FORMULA] == FROM_USER;
    for (option_id id = OPT_PARAM; from->values[OPT_FORMULA] && id <= OPT_FRACTINT; id++)
        if (to->origins[id] == FROM_FILE)
            option_unset(to, id);
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (from->values[id] && !option_set(to, id, from->values[id], FROM_FILE, why))
            return false;
    static const option_id lists[] = {OPT_PARAM, OPT_FRACTINT};
    for (size_t i = 0; !has_own_formula && i < COUNT_OF(lists); i++)
        if (to->origins[lists[i]] == FROM_USER && from->values[lists[i]])
            TRY(option_complete_list(to, lists[i], from->values[lists[i]], why));
    return true;
}

static bool is_centre_or_radius(option_id id) {
    return id == OPT_RE || id == OPT_IM || id == OPT_RADIUS || id == OPT_ZOOM;
}

/* Whether `a` says again, in another way, what `b` does. */
static bool restates(option_id a, option_id b) {
    return (a == OPT_ZOOM && b == OPT_RADIUS) || (a == OPT_BOUNDS && is_centre_or_radius(b));
}

/* A file may hold bounds beside the centre and radius that they amount to. The bounds then rule,
 * until the user overrides them. */
static bool make_way(esc_options *options, option_id id, option_origin origin, bool *is_outranked,
                     failure *why) {
    *is_outranked = options->origins[id] > origin;
    for (option_id other = 0; other < OPTION_COUNT; other++) {
        if (!options->values[other] || !(restates(id, other) || restates(other, id)))
            continue;
        if (origin == FROM_USER && options->origins[other] == FROM_USER)
            return REFUSE(why, "--%s and --%s both set the view; give one of them",
                          option_table[other].info.name, option_table[id].info.name);
        *is_outranked |= options->origins[other] > origin;
    }
    for (option_id other = 0; origin == FROM_USER && other < OPTION_COUNT; other++)
        if (restates(id, other) || restates(other, id))
            option_unset(options, other);
    return true;
}

bool option_set(esc_options *options, option_id id, const char *value, option_origin origin,
                failure *why) {
    buffer clean = {0};
    bool is_outranked = false;
    bool ok = clean_value(id, value, &clean, why);
    ok = ok && make_way(options, id, origin, &is_outranked, why);
    if (!ok || is_outranked) {
        buffer_free(&clean);
        return ok;
    }
    free(options->values[id]);
    options->values[id] = clean.data;
    options->origins[id] = origin;
    return true;
}

bool options_set_words(esc_options *options, const char *words, failure *why) {
    char *copy = copy_string(words, why), *rest = copy;
    bool ok = copy != NULL;
    for (const char *name; ok && (name = strtok_r(rest, "= ", &rest));) {
        const char *value = strtok_r(rest, " ", &rest);
        ok = find_option(name) < OPTION_COUNT && value
                 ? option_set(options, find_option(name), value, FROM_FILE, why)
                 : REFUSE(why, "unknown option --%s", name);
    }
    free(copy);
    return ok;
}

bool option_resolve(esc_options *options, option_id id, failure *why, const char *format, ...) {
    buffer value = {0};
    va_list values;
    va_start(values, format);
    buffer_vprintf(&value, format, values);
    va_end(values);
    char *text = value.data;
    if (!text)
        return OUT_OF_MEMORY(why);
    free(options->values[id]);
    options->values[id] = text;
    return true;
}

const char *option_text(const esc_options *options, option_id id) {
    return options->values[id] ? options->values[id] : option_table[id].info.fallback;
}

const char *option_part(const esc_options *options, option_id id, size_t part) {
    const char *text = option_text(options, id);
    for (; part; part--)
        text += strcspn(text, ",") + 1;
    return text;
}

double option_number(const esc_options *options, option_id id) {
    return decimal_value(option_text(options, id));
}

uint32_t option_integer(const esc_options *options, option_id id) {
    return (uint32_t)MIN(option_number(options, id), UINT32_MAX);
}

uint64_t option_count(const esc_options *options, option_id id) {
    MPFR_DECL_INIT(value, 64);
    if (!decimal_length(option_text(options, id)))
        return 0;
    read_decimal(value, option_text(options, id));
    return mpfr_get_uj(value, MPFR_RNDN);
}

uint32_t option_choice(const esc_options *options, option_id id) {
    return (uint32_t)choice_index(option_table[id].info.syntax, option_text(options, id));
}

uint32_t option_choices(const esc_options *options, option_id id) {
    return choice_bits(option_table[id].info.syntax,
                       option_text(options, id) ? option_text(options, id) : "");
}

bool option_is_on(const esc_options *options, option_id id) {
    return same_word(option_text(options, id), "true");
}

void option_size(const esc_options *options, uint32_t *width, uint32_t *height) {
    char *cross = NULL;
    *width = (uint32_t)strtoul(option_text(options, OPT_SIZE), &cross, 10);
    *height = (uint32_t)strtoul(cross + 1, NULL, 10);
}
