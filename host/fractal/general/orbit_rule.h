/* What a notation's parser makes of a formula, and the outputs that follow from that. */
#pragma once

#include "fractal/general/complex_value.h"

typedef struct {
    complex_value z; /* variables, whose next values are set */
    complex_value next_z;
    value_id goes_on; /* after this step */
} orbit_rule;

/* A measure of the last step, such as |z|^2, and how far it is from where the orbit would end. */
typedef struct {
    value_id measure;
    value_id rises; /* The orbit ended as it rose, and not as it fell. */
} orbit_ending;

/* Sets the outputs for z, the root and the share. */
orbit_ending emit_ending(emitter *e, const orbit_rule *rule);
/* Sets those for the distance and its direction. This must come after all that they depend on. */
void emit_distance(emitter *e, orbit_ending ending);
