/* Fractint's colourings, as instructions that give a pixel its entry in a palette of 256. */
#pragma once

#include "fractal/fractint/settings.h"
#include "fractal/general/orbit_rule.h"

/* Sets the formula's OUT_INDEX. An inside that has one colour gets entry 0. */
void emit_palette_index(emitter *e, const orbit_rule *rule, const fractint_settings *s);
