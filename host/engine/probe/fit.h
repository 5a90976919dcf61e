/* --fit: a probe on the host for the view that frames a whole set. */
#pragma once

#include "fractal/formula.h"

/* Keeps the size, matrix and Julia constant of `given`. `fitted` gets re, im and the radius. */
bool fit_whole_set(const formula *f, const view_spec *given, double fitted[3], failure *why);
