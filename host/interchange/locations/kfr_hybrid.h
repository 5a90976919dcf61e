/* Kalles Fraktaler's HybridFormula, into our notation. */
#pragma once

#include "interchange/reading.h"

bool set_kfr_hybrid(reading *r, span hybrid);
