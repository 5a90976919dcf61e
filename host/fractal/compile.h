/* From a formula's text and the options that go with it, to a folded power or a general formula. */
#pragma once

#include "fractal/formula.h"

typedef struct {
    const char *text; /* a name, an expression, or an entry in Fractint's language */
    uint32_t power;
    const char *start, *parameters, *fractint; /* as in the options, or NULL */
    double converge;                           /* or 0 */
    /* These matter only to a general formula: */
    double bailout;
    bool is_julia;
    bool must_be_general;  /* even if it is a folded power */
    const view_spec *view; /* only to Fractint's, which can read where it is; or NULL */
} formula_source;

/* After this succeeds, call general_formula_release() on the formula's `general`. */
bool compile_formula(const formula_source *source, formula *f, failure *why);
/* Finds the mistakes that the text alone shows. */
bool check_formula_text(const char *text, failure *why);
