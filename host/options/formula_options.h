/* The options that make up a formula, and the defaults that its name brings. */
#pragma once

#include "options/options.h"

/* Completes `options` with those defaults, and with the bailout if the formula is a general one.
 * `view` is as in a formula_source. */
bool read_formula(esc_options *options, const view_spec *view, channel_set channels,
                  double usual_bailout, formula *f, failure *why);
bool wants_default_bailout(const esc_options *options, double usual_bailout);
/* Its centre and radius. Nothing bounds a general formula's set, so this is not fitted. */
bool first_general_view(const esc_options *options, double view[3], failure *why);
/* Whether the user has given one of Fractint's colourings, and no --coloring. */
bool implies_index(const esc_options *options);
