/* What the results of one trial come to, in plain words. */
#pragma once

#include "results.h"

/* The fastest strategy, if it is clearly faster than every other; or NULL. */
result *find_winner(result *rows, size_t count);
/* `swept` names what the rows' swept values are of. */
void write_verdict(result *rows, size_t count, const char *swept, buffer *out);

/* How often each strategy has won on one device. */
typedef struct {
    const char *names[32];
    uint32_t wins[32];
    uint32_t trials, undecided, noisy;
} scoreboard;

void add_to_scoreboard(scoreboard *s, result *rows, size_t count);
void summarise_scoreboard(const scoreboard *s, const device *d, buffer *out);
