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
/* Goes to the whole set of a formula, if `applies`. Returns as explorer_try_view() does. */
const char *explorer_try_formula(explorer *x, const char *formula, const char *power, bool applies);
