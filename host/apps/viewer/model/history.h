/* The views that the user has passed through, and the file that keeps them between runs. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    STEP_NONE,  /* It replaces the present entry, as a new palette does. */
    STEP_SMALL, /* Small steps that follow each other closely make one entry. */
    STEP_JUMP,
} step_kind;

typedef struct {
    GPtrArray *commands;
    uint32_t at;
    int64_t last_small_step; /* in microseconds */
    char *path;
    GThreadPool *writer;
    guint save_timer;
} history;

/* Reads the file, if there is one. Returns NULL, or a warning that the caller frees. */
char *history_open(history *h);
void history_close(history *h);

/* NULL if it is empty. */
const char *history_present(const history *h);
/* Takes over `command`. */
void history_add(history *h, char *command, step_kind kind);
/* `way` is -1 for back, and 1 for forward. */
bool history_can_travel(const history *h, int32_t way);
void history_travel(history *h, int32_t way);
