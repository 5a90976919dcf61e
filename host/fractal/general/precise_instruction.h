/* A general formula's instructions in MPFR. */
#pragma once

#include "fractal/decimal.h"
#include "fractal/general/general_formula.h"

/* Computes values[id], and for a twofold instruction the next value too, from those before it. The
 * caller sets those of DO_INPUT, DO_VARIABLE and DO_CONSTANT. */
void run_precisely(const general_formula *f, const instruction *code, uint32_t id, mpfr_t *values);
/* As run_precisely(), but a result that may have absorbed a small term is rounded the further way.
 * That shows whether an orbit has too few bits. */
void run_adversely(const general_formula *f, const instruction *code, uint32_t id, mpfr_t *values);
