/* What the user can do to the view with one key or one click. */
#pragma once

#include "explorer.h"

typedef struct {
    const char *name;
    void (*run)(explorer *x, double amount);
    double amount;
} explorer_action;

/* It ends with an empty row. */
extern const explorer_action explorer_actions[];
void explorer_act(explorer *x, const char *name);

/* Fits the box with these two corners to the picture. */
void explorer_zoom_to_box(explorer *x, double complex corner, double complex opposite);
/* Goes this share of the way to the minibrot nearest to the target. */
void explorer_find_minibrot(explorer *x, double share);
/* A copy of the view that is centred on the target, or NULL. */
esc_options *explorer_view_at_target(explorer *x);

typedef struct {
    const char *formula;
    const char *settings[4]; /* in the order of formula_settings; NULL or empty for a default */
} formula_entries;

/* Takes the formula, if `applies`. Another formula or power goes to its whole set, while other
 * settings keep the place. Returns as explorer_try_view() does. */
const char *explorer_try_formula(explorer *x, const formula_entries *typed, bool applies);
/* Takes a typed Julia constant, or with "" leaves the Julia set. Returns likewise. */
const char *explorer_try_julia(explorer *x, const char *constant);
