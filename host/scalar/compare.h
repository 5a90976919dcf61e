/* Running the definition over a band, and comparing a device's field with it. */
#pragma once

#include "scalar/problem.h"

/* Uses every processor. Each pixel adds `weight` to the progress. */
bool reference_compute(const problem *p, const band *b, field out, reporter *watcher, double weight,
                       failure *why);
/* Counts must be equal. Offsets must be within 1e-4, and more only where |z| ends below 2, near
 * the logarithm's pole. Distances must be within 0.1%. The failure names the first pixel that is
 * not. */
bool compare_fields(const problem *p, const band *b, field got, field wanted, failure *why);
/* Both of those together. */
bool check_field(const problem *p, const band *b, field got, reporter *watcher, failure *why);
