/* The view of an entry of a Fractint .par file. */
#pragma once

#include "interchange/locations/par_words.h"

/* Reads center-mag= or corners=. If the entry has neither, the view stays as it is. */
bool read_par_view(const words *w);
