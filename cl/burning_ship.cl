/* (|x| + i|y|)^POWER + c */
INLINE void apply_formula(state *s, seed c, const constants *given) {
    reflect(s, s->z);
    raise_and_add(s, c, given);
}
