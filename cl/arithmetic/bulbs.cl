/* The main cardioid and the period-2 bulb, whose points never escape.
 *
 * Where the cycle's multiplier is 1 - m in size, it draws an orbit in by that share at each step,
 * from a neighbourhood about m wide. So rounding errors of size e add up to e / m at most, and are
 * harmless while m^2 is well above e. Both tests ask for an m of at least twice `margin`.
 *
 * For the cardioid, let r = |c - 1/4|. Then 1 - |multiplier|^2 is 4 (a - r), where a is the real
 * part of sqrt(1/4 - c). Near the cusp this margin is a far narrower strip of the plane than
 * elsewhere. The test is a > r + margin, with both square roots squared away. `vbulb` is the type
 * to test in. */

INLINE vmask is_in_main_bulbs(vbulb x, vbulb y, vbulb margin) {
    const vbulb from_cusp = x - (vbulb)0.25f, from_bulb = x + (vbulb)1.0f, yy = y * y;
    const vbulb rr = fma(from_cusp, from_cusp, yy);
    const vbulb least_r = fma(fma(margin, margin, rr), (vbulb)2.0f, from_cusp);
    const vbulb shrink = fma(margin, (vbulb)-8.0f, (vbulb)1.0f);
    const vbulb bulb = fma(from_bulb, from_bulb, yy) - (vbulb)0.0625f;
    return CONVERT(MASK, (least_r * fabs(least_r) < rr * shrink) | (bulb < -margin));
}
