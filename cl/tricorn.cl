/* (x - iy)^POWER + c */
INLINE void apply_formula(state *s, seed c, const constants *given) {
    reflect(s, (vcomplex){1, -1});
    raise_and_add(s, c, given);
}
