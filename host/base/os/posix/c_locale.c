#include "base/os/c_locale.h"

os_locale enter_c_locale(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

void leave_c_locale(os_locale previous) {
    locale_t ours = uselocale(previous);
    if (ours != previous)
        freelocale(ours);
}
