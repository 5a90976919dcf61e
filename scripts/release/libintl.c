#include "libintl.h"

char *gettext(const char *message) {
    return (char *)message;
}

char *dgettext(const char *domain, const char *message) {
    (void)domain;
    return (char *)message;
}

char *dcgettext(const char *domain, const char *message, int category) {
    (void)category;
    return dgettext(domain, message);
}

char *ngettext(const char *one, const char *several, unsigned long count) {
    return (char *)(count == 1 ? one : several);
}

char *dngettext(const char *domain, const char *one, const char *several, unsigned long count) {
    (void)domain;
    return ngettext(one, several, count);
}

char *textdomain(const char *domain) {
    return (char *)(domain ? domain : "messages");
}

char *bindtextdomain(const char *domain, const char *folder) {
    (void)domain;
    return (char *)folder;
}

char *bind_textdomain_codeset(const char *domain, const char *encoding) {
    (void)domain;
    return (char *)encoding;
}
