/* Another program, which is fed bytes and whose messages are kept. */
#pragma once

#include "base/failure.h"

#include <stdio.h>

typedef struct {
#ifdef _WIN32
    void *handle; /* NULL once it has ended */
    void *job;    /* which ends it, and whatever it started, when it is closed */
    void *input;
#else
    int64_t id; /* of the shell that watches it, and of their process group; 0 once it has ended */
    int socket; /* Its input goes one way, and the shell's reports come the other. */
#endif
    FILE *messages; /* all that it prints */
} process;

enum { PROCESS_LOST = -1 };

/* No argument is expanded. Returns 0 or an errno. Call process_close() either way. */
int process_start(process *p, const char *const *arguments);
/* False if it has stopped reading. */
bool process_write(process *p, const void *bytes, size_t size);
/* Waits for at most `seconds`, and returns whether it has ended. */
bool process_has_ended(const process *p, double seconds);
/* Ends its input and waits for it. Returns its status as a shell gives it, or PROCESS_LOST if the
 * shell was killed too. */
int process_finish(process *p);
/* Kills it, and whatever it started, if it is still running. */
void process_close(process *p);
