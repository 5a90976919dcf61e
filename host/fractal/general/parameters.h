/* The text of --param, such as "a=0.5+0.1i,b=2". */
#pragma once

#include "fractal/general/expression.h"

/* Adds each to the scope, where a later value replaces an earlier one. `are_doubles` rounds them,
 * as Fractint does. `scratch` is only for working in. */
bool emit_parameters(emitter *e, const char *text, bool are_doubles, expression *scratch,
                     scope *names, failure *why);
/* Appends the parameters of `given`, and those of `others` that it does not name. */
void merge_parameters(const char *given, const char *others, buffer *out);
/* Appends parameters that are this share of the way from those of `from` to those of `to`. False if
 * the two lists do not name the same ones. */
bool blend_parameters(const char *from, const char *to, double share, buffer *out);
