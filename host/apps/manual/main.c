#include "base/os/file.h"
#include "manual.h"

#include <stdlib.h>

static bool write_to(const char *path, void (*write)(FILE *out)) {
    FILE *out = open_stream(path, "w");
    if (out)
        write(out);
    if (out && !fclose(out))
        return true;
    perror(path);
    return false;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: escapade_manual MAN_PAGE COMPLETION\n", stderr);
        return EXIT_FAILURE;
    }
    return write_to(argv[1], write_man_page) && write_to(argv[2], write_completion) ? EXIT_SUCCESS
                                                                                    : EXIT_FAILURE;
}
