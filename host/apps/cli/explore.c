#include "explore.h"

#include "base/os/program.h"
#include "terminal.h"

#include <stdlib.h>

#ifdef __APPLE__
#define INSTALL_GTK "brew install gtk4"
#else
#define INSTALL_GTK "apt install libgtk-4-dev"
#endif

int start_viewer(const char *own_name, const char **arguments) {
    run_sibling(own_name, "escapade-explore", arguments);
    complain("this build has no viewer; install GTK 4 (" INSTALL_GTK ") and build again");
    return EXIT_FAILURE;
}
