/* Running the scalar reference over a region, and comparing a device's planes with its results. */
#pragma once

#include "engine/reference/params.h"

/* Uses every processor. Each pixel adds `weight` to the progress. */
bool scalar_compute(const kernel_params *p, const region *area, planes out, reporter *watcher,
                    double weight, failure *why);
/* Fills in the period of each pixel that is inside, if that channel is wanted. */
bool measure_periods(const kernel_params *p, const region *area, planes out, reporter *watcher,
                     failure *why);
/* Counts must be equal. Offsets must be within 1e-4, with more allowed only where |z| ends below 2,
 * near the logarithm's pole. Each channel has its own tolerance. The failure names the first pixel
 * that differs. */
bool compare_planes(const kernel_params *p, const region *area, planes got, planes wanted,
                    failure *why);
/* For a method that guesses. It compares only counts, and fails only on a pixel that is UNWRITTEN.
 */
bool count_wrong_pixels(const region *area, planes got, planes wanted, uint64_t *wrong,
                        failure *why);
/* Runs scalar_compute(), and then compare_planes(). */
bool check_planes(const kernel_params *p, const region *area, planes got, reporter *watcher,
                  failure *why);
