#pragma once

#include <locale.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

#ifdef _WIN32
typedef struct {
    int mode;       /* of _configthreadlocale() */
    char name[128]; /* of the numeric locale; empty if that was C already */
} os_locale;
#else
typedef locale_t os_locale;
#endif

/* These switch this thread alone to the C locale and back: a program that embeds us may use another
 * decimal point. */
os_locale enter_c_locale(void);
void leave_c_locale(os_locale previous);
