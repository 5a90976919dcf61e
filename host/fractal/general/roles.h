/* What part each value of a general formula plays in perturbation. cl/abi/perturbed_abi.h defines
 * the state, the coordinates and the followers. */
#pragma once

#include "fractal/general/emitter.h"

enum { MOST_COORDINATES = 16, MOST_STATE = 48, MOST_FOLLOWERS = 16 };

typedef struct {
    bool is_counted[MAX_INSTRUCTIONS];  /* The state depends on it. */
    bool is_followed[MAX_INSTRUCTIONS]; /* Only followers do. */
    bool is_smooth[MAX_INSTRUCTIONS];   /* It can vary smoothly with the pixel. */
    variable state[MOST_STATE], followers[MOST_FOLLOWERS];
    uint32_t coordinate_count, state_count, follower_count;
    bool has_sums; /* Some follower gathers more than the last two steps. */
} roles;

/* `out` must be all zeros. Returns NULL, or why the formula cannot be perturbed. */
const char *find_roles(const general_formula *f, bool has_index, roles *out);

/* Whether any operand, even one that is only compared, varies smoothly. */
bool has_smooth_operand(const roles *r, const instruction *made);

/* Flags are values that are not 0 where something is amiss. This joins those of an instruction's
 * operands, but not that of the arm which a DO_SELECT leaves out under `condition`. */
value_id emit_inherited_flag(emitter *e, const instruction *made, value_id condition,
                             const value_id *flags);
