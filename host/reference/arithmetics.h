/* Each arithmetic's way of rounding a scene into a problem. */
#pragma once

#include "reference/problem.h"

bool prepare_f32(const scene *s, problem *p, failure *why);
bool prepare_f64(const scene *s, problem *p, failure *why);
bool prepare_fixed32(const scene *s, problem *p, failure *why);
bool prepare_fixed64(const scene *s, problem *p, failure *why);
