/* Kalles Fraktaler's FractalType, to and from our formulas. */
#pragma once

#include "fractal/formula.h"

/* Its name, or a few words for one that we do not know. */
const char *kfr_type_name(double type);
/* False if we lack that type, or that power of it. */
bool kfr_type_formula(double type, double power, formula *f);
/* False if no type gives it. Its power is the formula's degree. */
bool find_kfr_type(const formula *f, uint32_t *type);
