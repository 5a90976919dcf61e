/* Each arithmetic's function for rounding a request into kernel parameters. */
#pragma once

#include "engine/perturbation/orbit.h"
#include "engine/reference/params.h"

bool prepare_f32(const request *req, kernel_params *p, failure *why);
bool prepare_f48(const request *req, kernel_params *p, failure *why);
bool prepare_f64(const request *req, kernel_params *p, failure *why);
bool prepare_f106(const request *req, kernel_params *p, failure *why);
bool prepare_fixed32(const request *req, kernel_params *p, failure *why);
bool prepare_fixed64(const request *req, kernel_params *p, failure *why);

/* The slow part of preparing a deep arithmetic: its orbit and table. `p` has already been prepared
 * for the plain arithmetic that finishes the orbits. */
typedef bool table_builder(const request *req, orbit_store *store, reporter *watcher,
                           kernel_params *p, failure *why);
table_builder build_deep32, build_deep48, build_deep64;
