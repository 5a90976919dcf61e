#pragma once

#include <locale.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

typedef locale_t os_locale;

/* These switch this thread alone to the C locale and back: a program that embeds us may use another
 * decimal point. */
os_locale enter_c_locale(void);
void leave_c_locale(os_locale previous);
