/* Each arithmetic's way of rounding a scene into a problem. */
#pragma once

#include "deep/orbit.h"
#include "scalar/problem.h"

bool prepare_f32(const scene *s, problem *p, failure *why);
bool prepare_f64(const scene *s, problem *p, failure *why);
bool prepare_fixed32(const scene *s, problem *p, failure *why);
bool prepare_fixed64(const scene *s, problem *p, failure *why);

/* The slow part of a deep arithmetic, for a problem that is prepared for its finisher. */
typedef bool table_builder(const scene *s, orbit_store *store, reporter *watcher, problem *p,
                           failure *why);
table_builder build_deep32, build_deep48, build_deep64;
