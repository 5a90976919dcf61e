/* The views that the user has passed through, with each change of their look, and the file that
 * keeps them between runs. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum {
    STEP_NONE,  /* It replaces the present entry, as a new size does. */
    STEP_SMALL, /* Small moves that follow each other closely make one entry. */
    STEP_JUMP,
    STEP_EDIT,   /* An option changes, and the place stays. */
    STEP_ADJUST, /* The same, by small steps that make one entry. */
} step_kind;

typedef struct {
    GPtrArray *commands;
    uint32_t at;
    step_kind last_kind;
    int64_t last_time; /* in microseconds */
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
/* Puts a copy of the present entry after it, and goes there. Later entries are kept. */
void history_repeat(history *h);
/* The next entry starts afresh, however soon it comes. */
void history_end_step(history *h);

/* These two give an entry's index, or `at` if there is none. `way` is -1 for back, and 1 for
 * forward. The second passes over changes of the look, to another place as it was left. */
uint32_t history_next_change(const history *h, int32_t way);
uint32_t history_next_place(const history *h, int32_t way);
void history_travel(history *h, uint32_t to);
