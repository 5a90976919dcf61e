#include "fractal/general/roles.h"

#include "fractal/general/derivative.h"

#include <float.h>

/* Marks all that the marked values depend on, and stops at those in `ends`. */
static void mark_sources(const general_formula *f, bool *marks, const bool *ends) {
    for (bool has_news = true; has_news;) {
        has_news = false;
        for (uint32_t value = f->plain_instructions; value--;) {
            const instruction *made = &f->instructions[value];
            marks[value] &= !ends || !ends[value];
            if (!marks[value] || made->variance <= VARIES_BY_PARAMETER)
                continue;
            for (uint32_t i = 0; i < operand_count((opcode)made->opcode); i++)
                marks[made->operands[i]] = true;
            if (is_twofold(made))
                marks[value + 1] = true;
            if (made->opcode != DO_VARIABLE)
                continue;
            const variable *v = &f->variables[made->operands[0]];
            has_news |= !marks[v->next] && !(ends && ends[v->next]);
            marks[v->next] |= !ends || !ends[v->next];
            marks[v->first] = true;
        }
    }
}

static bool has_smooth_source(const general_formula *f, const bool *is_smooth, value_id value) {
    const instruction *made = &f->instructions[value];
    if (made->opcode == DO_INPUT)
        return made->operands[0] <= IN_PIXEL_Y;
    if (made->opcode == DO_VARIABLE) {
        const variable *v = &f->variables[made->operands[0]];
        return is_smooth[v->first] || is_smooth[v->next];
    }
    for (uint32_t i = 0; i < COUNT_OF(made->operands); i++)
        if (is_smooth_operand(made, i) && is_smooth[made->operands[i]])
            return true;
    return false;
}

static void mark_smooth(const general_formula *f, bool *is_smooth) {
    for (bool has_news = true; has_news;) {
        has_news = false;
        for (value_id value = 0; value < (value_id)f->plain_instructions; value++) {
            const bool found = has_smooth_source(f, is_smooth, value);
            has_news |= found != is_smooth[value];
            is_smooth[value] = found;
        }
    }
}

static bool reads_screen_place(const general_formula *f, const roles *r) {
    for (uint32_t value = 0; value < f->plain_instructions; value++) {
        const instruction *made = &f->instructions[value];
        if ((r->is_counted[value] || r->is_followed[value]) && made->opcode == DO_INPUT &&
            (made->operands[0] == IN_COLUMN || made->operands[0] == IN_ROW))
            return true;
    }
    return false;
}

static bool list_state(const general_formula *f, bool are_smooth, roles *r) {
    for (const variable *v = f->variables; v < f->variables + f->plain_variables; v++) {
        if (!r->is_counted[v->now] || r->is_smooth[v->now] != are_smooth)
            continue;
        TRY(r->state_count < (are_smooth ? MOST_COORDINATES : MOST_STATE));
        r->state[r->state_count++] = *v;
    }
    return true;
}

/* Whether a follower holds only a value of the last step or of the one before. */
static bool is_history(const general_formula *f, const roles *r, const variable *v) {
    const instruction *next = &f->instructions[v->next];
    return v->first == ZERO_VALUE &&
           (r->is_counted[v->next] ||
            (next->opcode == DO_VARIABLE && r->is_counted[f->variables[next->operands[0]].next]));
}

static bool list_followers(const general_formula *f, roles *r) {
    for (const variable *v = f->variables; v < f->variables + f->plain_variables; v++) {
        if (!r->is_followed[v->now])
            continue;
        TRY(r->follower_count < MOST_FOLLOWERS);
        r->followers[r->follower_count++] = *v;
        r->has_sums |= !is_history(f, r, v);
    }
    return true;
}

const char *find_roles(const general_formula *f, bool has_index, roles *out) {
    const routine *plain = &f->routines[0][has_index];
    out->is_counted[f->variables[RUNNING_VARIABLE].now] = true;
    out->is_counted[f->outputs[OUT_X]] = out->is_counted[f->outputs[OUT_Y]] = true;
    mark_sources(f, out->is_counted, NULL);
    for (uint32_t i = 0; i < plain->variable_count; i++)
        out->is_followed[plain->origins[i]] = true;
    mark_sources(f, out->is_followed, out->is_counted);
    mark_smooth(f, out->is_smooth);
    if (reads_screen_place(f, out))
        return "it reads each pixel's place on the screen, or a random number";
    /* Both sides of such a test are lost in rounding, and so is any estimate of their errors. */
    if (f->test_bits > 2 * (DBL_MANT_DIG - 3))
        return "one of its tests is finer than the rounding of doubles";
    const bool has_room = list_state(f, true, out);
    out->coordinate_count = out->state_count;
    if (!has_room || !list_state(f, false, out) || !list_followers(f, out))
        return "it has too many variables";
    return out->coordinate_count ? NULL : "none of its variables varies smoothly with the pixel";
}

bool has_smooth_operand(const roles *r, const instruction *made) {
    for (uint32_t i = made->opcode == DO_SELECT; i < operand_count((opcode)made->opcode); i++)
        if (r->is_smooth[made->operands[i]])
            return true;
    return false;
}

value_id emit_inherited_flag(emitter *e, const instruction *made, value_id condition,
                             const value_id *flags) {
    const value_id *of = made->operands;
    value_id parts[3] = {ZERO_VALUE};
    for (uint32_t i = 0; i < operand_count((opcode)made->opcode); i++)
        parts[i] = flags[of[i]];
    if (made->opcode == DO_SELECT)
        return emit_sum(e, parts[0], emit_select(e, condition, parts[1], parts[2]));
    value_id joined = parts[0];
    if (parts[1] != parts[0])
        joined = emit_sum(e, joined, parts[1]);
    return parts[2] == parts[0] || parts[2] == parts[1] ? joined : emit_sum(e, joined, parts[2]);
}
