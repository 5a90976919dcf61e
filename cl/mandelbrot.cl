/* z^POWER + c. A formula is this one function, made of the moves in float.cl. */
INLINE void apply_formula(state *s, seed c, const constants *given) {
    raise_and_add(s, c, given);
}
