/* The parameters of the kernel that proves squares of pixels inside. It has no scalar definition,
 * because it changes no count. docs/proofs.md has the argument. */
#pragma once

#include "engine/reference/arithmetic.h"

/* The first squares have 2^this pixels a side. Each that fails is then cut in four. */
enum { LARGEST_SQUARE = 4, SMALLEST_SQUARE = 2 };
/* Roughly, in plain steps. */
#define ENCLOSURE_STEP_COST 6

/* Gives `p`, which was prepared from `req`, a proof whose least square has 2^`least_square` pixels
 * a side. It does nothing if the request allows none. */
bool add_proof(const request *req, uint32_t least_square, kernel_params *p, failure *why);

/* The view whose pixels are the centres of the band's squares of 2^`shift` pixels a side. */
plain_view view_of_squares(const kernel_params *proof, const region *band, uint32_t shift);
