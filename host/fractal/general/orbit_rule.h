/* What a notation's parser makes of a formula, and the outputs that follow from that. */
#pragma once

#include "fractal/general/complex_value.h"

typedef struct {
    complex_value z; /* variables, whose next values are set */
    complex_value next_z;
    value_id goes_on; /* after this step */
} orbit_rule;

/* Sets the outputs for z, the root and the share. */
orbit_ending emit_ending(emitter *e, const orbit_rule *rule);
/* Sets those for the distance and its direction, from how the ending's measure changes from one
 * pixel to the next. */
void emit_distance(emitter *e, value_id across, value_id down);
