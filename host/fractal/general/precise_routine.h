/* An orbit of a general formula in MPFR. */
#pragma once

#include "fractal/general/general_formula.h"
#include "fractal/request.h"

typedef struct {
    const general_formula *formula;
    const routine *routine;
    mpfr_t *values; /* the routine's; then its variables' next values, and their earlier ones */
    mpfr_t inputs[INPUT_COUNT];
    uint64_t count;
    bool is_adverse; /* see run_adversely() */
} general_orbit;

/* Sets the inputs for a place in the request's grid, which need not be whole. They may be changed
 * until general_orbit_start(). Like MPFR, this ends the program if memory runs out. */
void general_orbit_open(general_orbit *o, const request *req, point place, mpfr_prec_t bits);
/* As general_orbit_open(), for a formula that is derived from the request's. */
void derived_orbit_open(general_orbit *o, const general_formula *f, const request *req, point place,
                        mpfr_prec_t bits);
void general_orbit_start(general_orbit *o);
/* Returns whether the orbit goes on. */
bool general_orbit_step(general_orbit *o);
/* Whether the last step was to a state that it has had before. Call it after every step. */
bool general_orbit_repeats(general_orbit *o);
/* Computes the outputs. Those for z need no such call. */
void general_orbit_finish(general_orbit *o);
void general_orbit_free(general_orbit *o);

/* A value as the last step used it, which for a variable is no longer its own. */
static inline mpfr_srcptr value_in_last_step(const general_orbit *o, value_id place) {
    return o->values[place < o->routine->variable_count ? o->routine->length + place : place];
}

static inline mpfr_ptr general_output(const general_orbit *o, output_id which) {
    return o->values[o->routine->outputs[which]];
}
