/* Measuring what a driver does not say, or says wrongly: how fast doubles and fma() are, and
 * whether its clock is right. */
#pragma once

#include "base/reporter.h"
#include "engine/opencl/device.h"
#include "engine/opencl/source.h"

/* Fills `d->rates`, unless that has already been tried. The rates are cached on disk, so that
 * choices made from them are the same in every run. If the device fails, they stay 0. */
void measure_rates(device *d, reporter *log);

/* Whether pairs of floats, at twelve times the operations, are faster than doubles. */
static inline bool has_slow_fp64(const device *d) {
    return d->rates.fp64_cost > 12;
}

/* Whether the driver emulates fma(), more slowly than cl/arithmetic/soft_fma.cl does. */
static inline bool has_slow_fma(const device *d) {
    return d->rates.fma_cost > 30;
}
program_spec rates_program(bool has_fp64);
