#include "sweep.h"

#include "base/text.h"

#include <string.h>

/* In the order of the option's choices. */
static const sweep sweeps[] = {
    {OPTION_COUNT, "", "scene", NULL},
    {OPT_LANES, "1,8,16,32,48,64,96", "lanes a work-item", "overview"},
    {OPT_BATCH, "1,2,4,8,16,32,64,128,256,512", "iterations between escape tests", "matlab"},
    {OPT_SIZE, "16,32,64,128,256,512,1024", "size in pixels", "overview"},
    {OPT_MAX_ITER, "10,30,100,300,1000,3000,10000", "iteration limit", "overview"},
    {OPT_GROUP, "1,16,32,64,128,256", "work-items a group", "julia"},
    {OPT_WORK_ITEMS, "1,4,16,256,4096,65536", "work-items", "julia"},
    {OPT_DEFINE, "", "the define's value", "julia"},
};

const sweep *chosen_sweep(const esc_options *options) {
    return &sweeps[option_choice(options, OPT_SWEEP)];
}

double swept_magnitude(const char *value) {
    const char *cross = strchr(value, 'x');
    return decimal_value(value) * (cross ? decimal_value(cross + 1) : 1);
}

/* As the option itself would hold it. One number for a size is a square's side. */
static bool check_value(option_id id, const char *text, size_t length, char out[SWEPT_VALUE_SIZE],
                        failure *why) {
    char typed[2 * SWEPT_VALUE_SIZE];
    if (length >= SWEPT_VALUE_SIZE)
        return REFUSE(why, "--values has '%.20s...', which is too long", text);
    if (id == OPT_DEFINE) {
        if (!length || length > 9 || strspn(text, "0123456789") < length)
            return REFUSE(why,
                          "--sweep define takes whole numbers of up to nine digits, not '%.*s'",
                          (int)length, text);
        format_text(out, SWEPT_VALUE_SIZE, "%.0f", decimal_value(text));
        return true;
    }
    const bool is_side = id == OPT_SIZE && length && strspn(text, "0123456789 ") >= length;
    format_text(typed, sizeof typed, is_side ? "%.*sx%.*s" : "%.*s", (int)length, text, (int)length,
                text);
    esc_options checked = {0};
    bool ok = option_set(&checked, id, typed, FROM_USER, why);
    if (ok && id == OPT_SIZE)
        format_text(out, SWEPT_VALUE_SIZE, "%s", option_text(&checked, id));
    else if (ok)
        format_text(out, SWEPT_VALUE_SIZE, "%.0f", option_number(&checked, id));
    options_free(&checked);
    return ok;
}

/* Returns its place. */
static size_t insert_value(swept_values *values, const char *value) {
    for (size_t i = 0; i < values->count; i++)
        if (!strcmp(values->texts[i], value))
            return i;
    size_t place = values->count++;
    for (; place && swept_magnitude(values->texts[place - 1]) > swept_magnitude(value); place--)
        memcpy(values->texts[place], values->texts[place - 1], SWEPT_VALUE_SIZE);
    format_text(values->texts[place], SWEPT_VALUE_SIZE, "%s", value);
    return place;
}

bool read_swept_values(const esc_options *options, const char *usual, swept_values *values,
                       failure *why) {
    const sweep *s = chosen_sweep(options);
    char value[SWEPT_VALUE_SIZE];
    values->count = 0;
    for (const char *at = option_text_or(options, OPT_VALUES, s->values); *at; at += *at == ',') {
        const size_t length = strcspn(at, ",");
        if (values->count + 1 == MAX_CATEGORIES)
            return REFUSE(why, "--values takes at most %d values", MAX_CATEGORIES - 1);
        TRY(check_value(s->option, at, length, value, why));
        if (swept_magnitude(value) > 0 || s->option == OPT_DEFINE) /* "auto" is the usual value. */
            insert_value(values, value);
        at += length;
    }
    TRY(check_value(s->option, usual, strlen(usual), value, why));
    values->usual = insert_value(values, value);
    return true;
}
