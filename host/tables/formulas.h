/* The formulas: what map is iterated. A new one is a row here, its file in cl/ and its function in
 * host/scalar/formulas.h. It must take 0 to c, and must not shrink |z|^power: kernels start at
 * z_1, and batches rely on an escaped orbit staying out.
 *
 * An analytic formula is complex-differentiable, so one derivative gives its distances. A mirrored
 * one gives conjugate points conjugate orbits, to the last bit. */
#pragma once

// clang-format off
#define FORMULAS(ROW) \
    /*  name            function      file               analytic mirrored */ \
    ROW("mandelbrot",   mandelbrot,   "mandelbrot.cl",   true,    true)  \
    ROW("burning-ship", burning_ship, "burning_ship.cl", false,   false) \
    ROW("tricorn",      tricorn,      "tricorn.cl",      false,   true)
// clang-format on
