/* The main cardioid and the period-2 bulb, whose points never escape.
 *
 * An orbit that starts a distance d inside their edge is drawn inwards by about d a step, so
 * rounding errors of size e add up to e / d at most, and are harmless while that stays well under
 * d. Both tests keep such a margin. `vbulb` is the type to test in. */

INLINE vmask is_in_main_bulbs(vbulb x, vbulb y, vbulb margin) {
    const vbulb from_cusp = x - (vbulb)0.25f, from_bulb = x + (vbulb)1.0f, yy = y * y;
    const vbulb q = fma(from_cusp, from_cusp, yy);
    const vbulb cardioid = fma(q, q + from_cusp, yy * (vbulb)-0.25f);
    const vbulb bulb = fma(from_bulb, from_bulb, yy) - (vbulb)0.0625f;
    return CONVERT(MASK, (cardioid < -margin) | (bulb < -margin));
}
