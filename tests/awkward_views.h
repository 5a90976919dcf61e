/* Views on which estimates go wrong: near cusps and preimages of 0, with extreme constants, high
 * powers and hybrids, at every depth where the arithmetic changes. */
#pragma once

#include "dive.h"

/* Gives `visit` a few views of one random family. */
void visit_awkward_views(uint64_t seed, void (*visit)(const scene *s, uint64_t *seed));
/* The same for a general formula, with poles, cuts, convergence or more state. */
void visit_general_views(uint64_t seed, void (*visit)(const scene *s, uint64_t *seed));
/* One dive of such a formula, or of a random one, with a view at each change of arithmetic. Returns
 * whether it found an edge to follow all the way down. */
bool visit_deep_general_views(uint64_t seed, void (*visit)(const scene *s, uint64_t *seed));
/* A deep view on the edge between two counts, or on a branch or a cut that changes the count. */
void visit_general_edges(uint64_t seed, void (*visit)(const scene *s, uint64_t *seed));
