/* The arithmetic and the shortcuts that a render takes: the fastest that pass a check on a sample
 * of its pixels. */
#pragma once

#include "engine/probe/precision.h"

/* How a grid's counts are computed, in a form that can be sent to another process. */
typedef struct {
    uint32_t number; /* the arithmetic's row, counted from 1; or 0 for no choice */
    skipping level;
} grid_choice;

static inline grid_choice choice_of(const arithmetic *a, skipping level) {
    return (grid_choice){a ? (uint32_t)(a - arithmetics) + 1 : 0, level};
}

static inline const arithmetic *chosen_arithmetic(grid_choice choice) {
    return choice.number ? &arithmetics[choice.number - 1] : NULL;
}

static inline void impose_choice(grid_choice choice, engine_choices *engine) {
    if (!choice.number)
        return;
    engine->arithmetic = chosen_arithmetic(choice);
    engine->skipping = choice.level;
}

typedef struct {
    grid_choice taken;
    uint32_t checked_pixels;
    bool has_changed; /* The estimate's first choice failed the check, and was replaced. */
    bool is_coarse;   /* No permitted choice resolves the view, and a warning has been given. */
} choice_report;

/* Chooses the arithmetic and the shortcuts, and prepares `out` for them. `store` may be NULL. Call
 * params_free() whether or not this succeeds. */
bool choose_params(const request *req, fp64_kind fp64, orbit_store *store, reporter *watcher,
                   kernel_params *out, choice_report *found, failure *why);
