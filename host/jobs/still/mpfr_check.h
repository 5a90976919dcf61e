/* Checking a picture against direct iteration in MPFR, which shares none of its method. */
#pragma once

#include "jobs/still/picture.h"

/* If the picture's settings ask for verifying, this compares a sample of stable pixels, as many as
 * a few seconds allow, on each grid that was drawn in a floating arithmetic. */
bool check_against_mpfr(const picture *p, failure *why);
