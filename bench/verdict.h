/* What the results of one trial come to, in plain words. */
#pragma once

#include "results.h"

/* The fastest strategy, if it is clearly faster than every other; or NULL. */
result *find_winner(result *rows, size_t count);
/* `swept` is the option that the rows differ in, if it is OPT_LANES or OPT_BATCH. */
void write_verdict(result *rows, size_t count, option_id swept, buffer *out);

/* How often each strategy has won on one device. */
typedef struct {
    const char *names[8];
    uint32_t wins[8];
    uint32_t trials, undecided, noisy;
} scoreboard;

void add_to_scoreboard(scoreboard *s, result *rows, size_t count);
void summarise_scoreboard(const scoreboard *s, const device *d, buffer *out);
