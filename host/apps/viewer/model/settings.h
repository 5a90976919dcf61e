/* What the viewer remembers between runs, apart from its history. */
#pragma once

#include <glib.h>

/* A file that is missing or damaged gives the defaults. */
GKeyFile *settings_open(void);
/* The caller frees the result. */
char *setting_text(GKeyFile *settings, const char *name, const char *fallback);
/* A value outside the range gives `fallback`. */
double setting_number(GKeyFile *settings, const char *name, double least, double most,
                      double fallback);
/* These last only for this run, until settings_save(). */
void set_setting(GKeyFile *settings, const char *name, const char *value);
void set_setting_number(GKeyFile *settings, const char *name, double value);
void settings_save(GKeyFile *settings);

#define LEAST_WHEEL_STEP 1.01
#define MOST_WHEEL_STEP 16.0
/* How much one click of the wheel magnifies. */
double wheel_step(GKeyFile *settings);
void set_wheel_step(GKeyFile *settings, double step);
