/* Orbits in MPFR. */
#pragma once

#include "base/reporter.h"
#include "engine/perturbation/floatexp.h"
#include "fractal/request.h"

typedef struct {
    double significand;
    int64_t exponent;
} exact_real;

/* The reals that a step takes the absolute values of. Each has its own exponent, as it may be far
 * smaller than the other part of its complex value. */
typedef struct {
    exact_real parts[MAX_FOLDS];
} fold_inputs;

typedef struct {
    const formula *formula; /* NULL for z^2 + c */
    uint32_t phase;         /* of the next step */
    mpfr_t values[MAX_OPERATIONS][2];
    fold_inputs folds; /* of the last step */

    mpfr_t x, y, cx, cy;
    mpfr_t sum, difference, next_y; /* for a step's working */
    mpfr_t minus_limit;             /* -bailout^2 */
} precise_orbit;

/* The bits that tell apart the orbits of two points, `distance` * 2^(grid.exponent - halvings) from
 * each other. */
long bits_to_resolve(const request *req, double distance, long halvings);
/* The bits that keep rounding far below a pixel of this request. */
mpfr_prec_t precise_bits(const request *req);

/* Starts at z_0 of the point `offset` * 2^grid.exponent from the request's centre, or at the
 * critical point if `offset` is NULL. `req` must outlive the orbit. */
void precise_start(precise_orbit *o, const request *req, mpfr_prec_t bits, const point *offset);
/* A step of z^2 + c is two products, which are independent, so two threads may each make one. */
void precise_multiply_real(precise_orbit *o);
void precise_multiply_imaginary(precise_orbit *o);
void precise_end_step(precise_orbit *o);
/* A whole step: the three functions above for z^2 + c, or the operations of any other formula. */
void precise_step(precise_orbit *o);
/* Changes the precision of z, and of the steps from here on. */
void precise_set_bits(precise_orbit *o, mpfr_prec_t bits);
/* |z|^2 - bailout^2, with all its digits however near z is to the bailout circle. */
floatexp precise_margin(precise_orbit *o);
void precise_free(precise_orbit *o);

/* Whether the c of the pixel (col, row) is in the Mandelbrot set's main cardioid or its period-2
 * bulb. */
bool precise_is_in_bulbs(const request *req, double col, double row);
