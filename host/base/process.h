/* Another program, which is fed bytes and whose messages are kept. */
#pragma once

#include "base/failure.h"

#include <stdio.h>

typedef struct {
    int64_t id; /* 0 once it has ended */
    int input;
    FILE *messages; /* all that it prints */
} process;

/* With no shell. Returns 0 or an errno. Call process_close() either way. */
int process_start(process *p, const char *const *arguments);
/* False if it has stopped reading. */
bool process_write(process *p, const void *bytes, size_t size);
/* Ends its input and waits for it. True if it then exits with status 0. */
bool process_finish(process *p);
/* Kills it if it is still running. */
void process_close(process *p);
