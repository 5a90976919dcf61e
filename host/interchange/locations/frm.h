/* Fractint's formulas, in .frm files and in the `frm:` entries of .par files. */
#pragma once

#include "interchange/reading.h"

/* Sets the formula of this name, from the file itself or else from `file`, which is beside it. */
bool set_fractint_formula(reading *r, const char *at, span name, span file);
