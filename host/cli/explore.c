#include "explore.h"

#include "terminal.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define VIEWER "escapade-explore"
#ifdef __APPLE__
#define INSTALL_GTK "brew install gtk4"
#else
#define INSTALL_GTK "apt install libgtk-4-dev"
#endif

int start_viewer(const char *own_name, const char **arguments) {
    char own_path[PATH_MAX], path[PATH_MAX + sizeof VIEWER];
    const bool is_known = realpath("/proc/self/exe", own_path) ||
                          (strchr(own_name, '/') && realpath(own_name, own_path));
    snprintf(path, sizeof path, "%.*s" VIEWER,
             is_known ? (int)(strrchr(own_path, '/') + 1 - own_path) : 0, is_known ? own_path : "");
    arguments[0] = path;
    execvp(path, (char *const *)arguments);
    complain("this build has no viewer; install GTK 4 (" INSTALL_GTK ") and build again");
    return EXIT_FAILURE;
}
