#include "explore.h"

#include "base/os/library.h"
#include "base/os/program.h"
#include "terminal.h"

#include <stdlib.h>

#if defined(_WIN32)
#define ADVICE "the Windows archive has one, as bin\\escapade-explore.exe"
#elif defined(ESCAPADE_RELEASE) && defined(__linux__)
#define ADVICE "the Linux archive has one, which needs the system's GTK 4"
#elif defined(__APPLE__)
#define ADVICE "install GTK 4 (brew install gtk4) and build again"
#else
#define ADVICE "install GTK 4 (apt install libgtk-4-dev) and build again"
#endif

int start_viewer(const char **arguments) {
#if defined(ESCAPADE_RELEASE) && defined(__linux__)
    /* The system's loader would name only the file that is missing. */
    if (!open_library("libgtk-4.so.1", false)) {
        complain("the viewer needs GTK 4.8 or later; install it (apt install libgtk-4-1)");
        return EXIT_FAILURE;
    }
#endif
    run_sibling("escapade-explore", arguments);
    complain("this build has no viewer; " ADVICE);
    return EXIT_FAILURE;
}
