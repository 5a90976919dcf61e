/* GLib needs gettext. The viewer has no translations, so this one returns each message as it is. */
#pragma once

char *gettext(const char *message);
char *dgettext(const char *domain, const char *message);
char *dcgettext(const char *domain, const char *message, int category);
char *ngettext(const char *one, const char *several, unsigned long count);
char *dngettext(const char *domain, const char *one, const char *several, unsigned long count);
char *textdomain(const char *domain);
char *bindtextdomain(const char *domain, const char *folder);
char *bind_textdomain_codeset(const char *domain, const char *encoding);

#define LC_MESSAGES 1729 /* GNU's value for Windows, whose C library has no such category */
