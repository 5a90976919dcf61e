#include "view.h"

#include <string.h>

static esc_options *checked(esc_options *view) {
    if (!view)
        g_error("out of memory");
    return view;
}

esc_options *view_new(void) {
    return checked(esc_options_create());
}

esc_options *view_copy(const esc_options *view) {
    return checked(esc_options_copy(view));
}

void view_free(esc_options *view) {
    esc_options_destroy(&view);
}

bool view_is_on(const esc_options *view, const char *name) {
    return g_strcmp0(esc_get(view, name), "true") == 0;
}

double view_number(const esc_options *view, const char *name) {
    return g_ascii_strtod(esc_get(view, name), NULL);
}

esc_status view_set_number(esc_context *context, esc_options *view, const char *name,
                           double value) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return esc_set(context, view, name, g_ascii_formatd(text, sizeof text, "%.15g", value));
}

esc_status view_set_size(esc_context *context, esc_options *view, uint32_t width, uint32_t height) {
    char size[32];
    g_snprintf(size, sizeof size, "%ux%u", width, height);
    return esc_set(context, view, "size", size);
}

void view_unset(esc_context *context, esc_options *view, const char *const *names) {
    for (; *names; names++)
        esc_set(context, view, *names, NULL);
}

void view_copy_option(esc_context *context, esc_options *to, const esc_options *from,
                      const char *name) {
    esc_set(context, to, name, esc_is_set(from, name) ? esc_get(from, name) : NULL);
}

void view_go_home(esc_context *context, esc_options *view) {
    static const char *const place[] = {"re",     "im",        "radius",   "zoom", "bounds",
                                        "rotate", "transform", "max-iter", NULL};
    view_unset(context, view, place);
}

void view_become_julia(esc_context *context, esc_options *view) {
    g_autofree char *constant = g_strjoin(",", esc_get(view, "re"), esc_get(view, "im"), NULL);
    view_go_home(context, view);
    esc_set(context, view, "julia", constant);
}

const char *const formula_settings[] = {"power", "param", "start", "converge", NULL};

static bool has_light_strength(const esc_options *view) {
    return view_number(view, "relief") > 0 || view_number(view, "light") > 0;
}

bool view_has_hard_light(const esc_options *view) {
    return !esc_is_set(view, "slopes") &&
           (has_light_strength(view) || g_str_equal(esc_get(view, "coloring"), "auto"));
}

double view_relief(const esc_options *view) {
    static const char *const lit[] = {"lit", "auto", "root", NULL};
    const double relief = view_number(view, "relief");
    if (esc_is_set(view, "slopes"))
        return view_number(view, "slopes") + relief;
    return has_light_strength(view) ? relief : g_strv_contains(lit, esc_get(view, "coloring"));
}

void view_pin_relief(esc_context *context, esc_options *view) {
    view_set_number(context, view, "slopes", view_relief(view));
    esc_set(context, view, "relief", NULL);
}

/* A command leaves out a switch that is off, so nothing else of a lock may stay. */
static void resolve_lock(esc_context *context, esc_options *view) {
    static const char *const lock[] = {"lock-colors", "color-mapping", "slope-radius", NULL};
    if (esc_is_set(view, "lock-colors") && !view_is_on(view, "lock-colors"))
        view_unset(context, view, lock);
    else if (esc_is_set(view, "color-mapping"))
        esc_set(context, view, "lock-colors", "true");
}

/* Likewise it leaves out a part of the light that is at its default, though that turns it on. */
static void resolve_light(esc_context *context, esc_options *view) {
    static const char *const parts[] = {"light-angle", "light-height", "ambient", "gloss", NULL};
    for (const char *const *name = parts; *name; name++)
        if (esc_is_set(view, *name) && !esc_is_set(view, "slopes"))
            esc_set(context, view, "slopes", has_light_strength(view) ? "0" : "1");
}

esc_status view_resolve(esc_context *context, esc_options *view) {
    const esc_move nowhere = {.zoom = 1};
    resolve_lock(context, view);
    resolve_light(context, view);
    if (esc_is_set(view, "re") && !esc_is_set(view, "bounds") && !esc_is_set(view, "zoom") &&
        !view_is_on(view, "fit")) {
        /* A move would drop the digits that this depth has no use for. */
        g_autoptr(esc_options) trial = view_copy(view);
        const esc_status status = esc_navigate(context, trial, &nowhere);
        for (const char *const *name = formula_settings; *name; name++)
            if (!esc_is_set(view, *name))
                view_copy_option(context, view, trial, *name);
        return status;
    }
    const esc_status status = esc_navigate(context, view, &nowhere);
    esc_set(context, view, "fit", NULL);
    return status;
}

esc_status view_load(esc_context *context, esc_options *view, const char *path) {
    const bool had_limit = esc_is_set(view, "max-iter");
    const esc_status status = esc_load_location(context, view, path);
    if (status != ESC_OK)
        return status;
    if (view_is_on(view, "max-iter-chosen") && !had_limit)
        esc_set(context, view, "max-iter", NULL);
    view_unset(context, view, (const char *const[]){"max-iter-chosen", "entry", NULL});
    return ESC_OK;
}

char *view_command(const esc_options *view, const char *skipped_group) {
    GString *command = g_string_new("escapade render");
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++) {
        const char *value = esc_get(view, option->name);
        if (!value || !strstr(option->commands, "render") || !g_strcmp0(value, option->fallback) ||
            !g_strcmp0(option->group, skipped_group))
            continue;
        g_autofree char *quoted = g_shell_quote(value);
        g_string_append_printf(command, " --%s=%s", option->name, quoted);
    }
    return g_string_free(command, FALSE);
}

const esc_option_info *find_option_info(const char *name) {
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++)
        if (!strcmp(option->name, name))
            break;
    return option;
}

char *place_of_command(const char *command) {
    g_auto(GStrv) words = NULL;
    GString *place = g_string_new("");
    g_shell_parse_argv(command, NULL, &words, NULL);
    for (char **word = words; word && *word; word++) {
        const char *start = *word + strspn(*word, "-");
        g_autofree char *name = g_strndup(start, strcspn(start, "="));
        const esc_option_info *option = find_option_info(name);
        if (option &&
            (g_str_equal(option->group, "View") || g_str_equal(option->group, "Fractal")) &&
            !g_str_equal(name, "size") && !g_str_equal(name, "max-iter"))
            g_string_append_printf(place, " %s", *word);
    }
    return g_string_free(place, FALSE);
}

char *view_read_command(esc_context *context, esc_options *view, const char *command) {
    g_auto(GStrv) words = NULL;
    if (!g_shell_parse_argv(command, NULL, &words, NULL))
        return g_strdup("that is not a whole command");
    char **at = words;
    while (*at && **at != '-')
        at++;
    for (; *at; at++) {
        g_auto(GStrv) parts = g_strsplit(*at + strspn(*at, "-"), "=", 2);
        const bool is_flag = **at == '-' && parts[0];
        const esc_option_info *option =
            is_flag ? find_option_info(strcmp(parts[0], "o") ? parts[0] : "output") : NULL;
        if (!option)
            return g_strdup_printf("unknown option %.60s", *at);
        if (!parts[1] && option->syntax && !at[1])
            return g_strdup_printf("%s needs a value", *at);
        const char *value = parts[1];
        if (!value)
            value = option->syntax ? *++at : "true";
        /* Pasted text must not choose files to write. */
        const bool is_wanted =
            strstr(option->commands, "explore") && strcmp(option->group, "Output") != 0;
        if (is_wanted && esc_set(context, view, option->name, value) != ESC_OK)
            return g_strdup(esc_error(context));
    }
    return NULL;
}
