/* How one kernel of a deep arithmetic passes its orbits to the next. abi.h gives the planes. */

INLINE vulong bits_of(number a) {
    return CONVERT(ulong, AS(WORD, HIGH(a))) | CONVERT(ulong, AS(WORD, LOW(a))) << 32;
}

INLINE vulong handover_plane(uint plane, vcount remaining, significands z,
                             significands derivative) {
    if (plane == HANDOVER_REMAINING)
        return CONVERT(ulong, remaining);
    if (plane >= HANDOVER_DERIVATIVE)
        return bits_of((plane - HANDOVER_DERIVATIVE) % 2 == 0 ? derivative.x : derivative.y);
    return bits_of(plane == HANDOVER_Z ? z.x : z.y);
}

/* This and handed_point() read the handed-over orbits of the pixels from `first` on. */
INLINE vulong handed_plane(uint plane, uint first, const launch_args *band,
                           const constants *given) {
    return LOAD_VECTOR(given->handed + plane * band->pixels + min(first, band->pixels));
}

INLINE significands unpacked(vulong x, vulong y) {
    return (significands){NUMBER(AS(REAL, CONVERT(WORD, x)), AS(REAL, CONVERT(WORD, x >> 32))),
                          NUMBER(AS(REAL, CONVERT(WORD, y)), AS(REAL, CONVERT(WORD, y >> 32)))};
}

INLINE significands handed_point(uint plane, uint first, const launch_args *band,
                                 const constants *given) {
    return unpacked(handed_plane(plane, first, band, given),
                    handed_plane(plane + 1, first, band, given));
}
