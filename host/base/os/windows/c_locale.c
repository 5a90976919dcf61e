#include "base/os/c_locale.h"

#include <stdio.h>
#include <string.h>

os_locale enter_c_locale(void) {
    os_locale previous = {0};
    /* Changing the locale is slow here, and seldom needed. */
    if (!strcmp(localeconv()->decimal_point, "."))
        return previous;
    previous.mode = _configthreadlocale(_ENABLE_PER_THREAD_LOCALE);
    snprintf(previous.name, sizeof previous.name, "%s", setlocale(LC_NUMERIC, NULL));
    setlocale(LC_NUMERIC, "C");
    return previous;
}

void leave_c_locale(os_locale previous) {
    if (!*previous.name)
        return;
    setlocale(LC_NUMERIC, previous.name);
    _configthreadlocale(previous.mode);
}
