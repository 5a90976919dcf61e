#include "settings.h"

#define GROUP "viewer"

static char *settings_path(void) {
    return g_build_filename(g_get_user_state_dir(), "escapade", "viewer.ini", NULL);
}

GKeyFile *settings_open(void) {
    GKeyFile *settings = g_key_file_new();
    g_autofree char *path = settings_path();
    g_key_file_load_from_file(settings, path, G_KEY_FILE_NONE, NULL);
    return settings;
}

char *setting_text(GKeyFile *settings, const char *name, const char *fallback) {
    char *text = g_key_file_get_string(settings, GROUP, name, NULL);
    return text ? text : g_strdup(fallback);
}

double setting_number(GKeyFile *settings, const char *name, double least, double most,
                      double fallback) {
    g_autoptr(GError) error = NULL;
    const double value = g_key_file_get_double(settings, GROUP, name, &error);
    return !error && value >= least && value <= most ? value : fallback;
}

void set_setting(GKeyFile *settings, const char *name, const char *value) {
    g_key_file_set_string(settings, GROUP, name, value);
}

void set_setting_number(GKeyFile *settings, const char *name, double value) {
    g_key_file_set_double(settings, GROUP, name, value);
}

void settings_save(GKeyFile *settings) {
    g_autofree char *path = settings_path();
    g_autofree char *folder = g_path_get_dirname(path);
    g_mkdir_with_parents(folder, 0700);
    g_key_file_save_to_file(settings, path, NULL);
}

double wheel_step(GKeyFile *settings) {
    return setting_number(settings, "wheel-step", LEAST_WHEEL_STEP, MOST_WHEEL_STEP, 1.25);
}

void set_wheel_step(GKeyFile *settings, double step) {
    set_setting_number(settings, "wheel-step", step);
    settings_save(settings);
}
