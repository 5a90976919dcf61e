#include "engine/launch/tuning.h"

#include "base/json.h"
#include "base/os/file.h"
#include "base/os/system.h"
#include "base/text.h"

#include <string.h>

enum { TUNING_FORMAT_VERSION = 1, MAX_TUNING_SIZE = 1 << 20 };

static const plan_setting settings[] = {
    {"width", offsetof(plan, width), 1, 16},
    {"vectors", offsetof(plan, vectors), 1, 16},
    {"halving", offsetof(plan, halving), 0, 1},
    {"batch", offsetof(plan, batch), 1, MAX_BATCH},
    {"first_pass", offsetof(plan, first_pass), 0, 1024},
    {"group", offsetof(plan, group), 1, 1024},
    {"items_per_unit", offsetof(plan, items_per_unit), 1, 8192},
    {"run", offsetof(plan, run), 1, 1 << 16},
};

const plan_setting *find_plan_setting(const char *name) {
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (!strcmp(settings[i].name, name))
            return &settings[i];
    return NULL;
}

static json_t *device_key(const device *d) {
    char key[sizeof d->name + sizeof d->driver + 16];
    format_text(key, sizeof key, "%s, driver %s", d->name, d->driver);
    return json_text(key);
}

/* Returns NULL, with the cause in `why`, if the file cannot be read or is damaged. */
static json_t *read_tuning(const char *path, failure *why) {
    buffer text = {0};
    json_error_t error;
    json_t *root = NULL;
    if (read_file(path, MAX_TUNING_SIZE, &text, why) &&
        !(root = parse_json(buffer_text(&text), 0, &error)))
        (void)REFUSE(why, "line %d: %s", error.line, error.text);
    buffer_free(&text);
    if (!root ||
        (json_integer_value(json_object_get(root, "format_version")) == TUNING_FORMAT_VERSION &&
         json_is_object(json_object_get(root, "devices"))))
        return root;
    json_decref(root);
    (void)REFUSE(why, "it is not a tuning file of format_version %d", TUNING_FORMAT_VERSION);
    return NULL;
}

static bool read_entry(const json_t *entry, plan *p, failure *why) {
    for (const plan_setting *s = settings; s < settings + COUNT_OF(settings); s++) {
        const json_t *value = json_object_get(entry, s->name);
        if (!json_is_integer(value) || json_integer_value(value) < s->least ||
            json_integer_value(value) > s->most)
            return REFUSE(why, "\"%s\" is not a whole number from %u to %u", s->name, s->least,
                          s->most);
        *plan_setting_in(p, s) = (uint32_t)json_integer_value(value);
    }
    return ((p->width & (p->width - 1)) == 0 &&
            (p->shape == SHAPE_CPU ? p->group : p->width) == 1) ||
           REFUSE(why, "its \"width\" and \"group\" do not suit the device");
}

static void warn_of_damage(reporter *log, const failure *why) {
    buffer path = {0};
    if (log && user_file_path(FOLDER_CONFIG, "tuning.json", false, &path))
        report(log, ESC_LOG_WARNING,
               "ignoring the damaged tuning file %s: %s; `escapade tune` writes it again",
               path.data, why->message);
    buffer_free(&path);
}

static void load_tuning(device *d, reporter *log) {
    buffer path = {0};
    failure why;
    d->has_read_tuning = true;
    if (user_file_path(FOLDER_CONFIG, "tuning.json", false, &path) && path_exists(path.data)) {
        json_t *root = read_tuning(path.data, &why), *key = device_key(d);
        d->tuning =
            json_incref(json_object_get(json_object_get(root, "devices"), json_string_value(key)));
        if (!root)
            warn_of_damage(log, &why);
        json_decref(root);
        json_decref(key);
    }
    buffer_free(&path);
}

void apply_tuning(plan *p, device *d, reporter *log) {
    if (p->shape != natural_shape(d))
        return;
    if (!d->has_read_tuning)
        load_tuning(d, log);
    const json_t *entry = json_object_get(d->tuning, p->arithmetic->name);
    plan tuned = *p;
    failure why;
    if (!entry || read_entry(entry, &tuned, &why))
        *p = tuned;
    else
        warn_of_damage(log, &why);
}

static bool add_entry(json_t *root, plan p, const device *d, failure *why) {
    json_t *key = device_key(d), *entry = json_object();
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        json_object_set_new(entry, settings[i].name,
                            json_integer(*plan_setting_in(&p, &settings[i])));
    json_t *addition =
        json_pack("{s:{s:{s:o}}}", "devices", json_string_value(key), p.arithmetic->name, entry);
    const bool ok = !json_object_update_recursive(root, addition);
    json_decref(addition);
    json_decref(key);
    return ok || OUT_OF_MEMORY(why);
}

bool store_tuning(const plan *p, device *d, reporter *log, failure *why) {
    json_decref(d->tuning);
    d->tuning = NULL;
    d->has_read_tuning = false;
    buffer path = {0}, text = {0};
    if (!user_file_path(FOLDER_CONFIG, "tuning.json", true, &path))
        return FAIL(why, ESC_ERROR_IO,
                    "there is nowhere to keep the tuning: set HOME or XDG_CONFIG_HOME");
    json_t *root = read_tuning(path.data, why);
    /* An unreadable file is set aside rather than overwritten, as it may hold other devices' tuning
     * and be easy to mend. */
    const bool is_clear =
        root || !path_exists(path.data) || set_aside(path.data, "cannot be read", log, why);
    if (!root)
        root = json_pack("{s:i}", "format_version", TUNING_FORMAT_VERSION);
    bool ok = is_clear && add_entry(root, *p, d, why);
    ok = ok && write_json(json_incref(root), &text, why);
    ok = ok && write_file(path.data, &text, why);
    if (ok)
        report(log, ESC_LOG_NOTE, "wrote %s", path.data);
    json_decref(root);
    buffer_free(&path);
    buffer_free(&text);
    return ok;
}
