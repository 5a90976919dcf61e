/* Near a minibrot, one period from the critical point takes z to Z + A (z^2 + B dc), to first
 * order. With u = A z that is u^2 + c', where c' = A Z + A^2 B dc, which a plain kernel can run. */
#pragma once

#include "engine/perturbation/orbit.h"

typedef struct {
    uint32_t period;
    point centre;   /* c' of the reference */
    floatexp scale; /* A^2 B */
    floatexp to_z;  /* 1 / A */
    double bailout; /* Beyond this |u|, a period is no longer u^2 + c'. */
} period_view;

/* `whole` is the series of the whole critical orbit. Returns false if the view is not near enough
 * to such a minibrot, or if the terms that are left out would show in an arithmetic with
 * `significand_bits`. */
bool find_period_view(const request *req, const view_orbits *orbits, const series *whole,
                      int32_t significand_bits, period_view *out);
