/* With ENCLOSES, an orbit of float.cl stands for a whole square of pixels, and one that never
 * escapes proves that none of those does. docs/proofs.md has the argument.
 *
 * The orbit itself is Z, that of the square's centre. Each pixel has a fixed complex t, with
 * |t| <= 1, and its own z, with all its roundings, is within `error` of Z + slope * t. The view's
 * `pixel_size` is the square's radius. This is only for z^2 + c. */

typedef struct {
    vcomplex slope;
    vreal error;
} enclosure;

/* Bounds on a rounding's relative error: in a step, and in a single real. */
#define STEP_ROUNDING ((real)(PAIRS ? 0x1p-44f : REAL_ROUNDING))
#define REAL_ROUNDING (WORD_BITS == 64 ? 0x1p-53f : 0x1p-24f)
/* This covers the roundings of the bounds themselves, and any device's square root. */
#define ROUND_UP ((real)(1 + 0x1p-19f))

INLINE vreal taxicab_size(vcomplex z) {
    return fabs(z.x) + fabs(z.y);
}

/* At least the square root. A float's is much quicker than a double's. */
INLINE vreal root_above(vreal square) {
    return fma(CONVERT(REAL, sqrt(CONVERT(float, square))), (vreal)ROUND_UP, (vreal)0x1p-60f);
}

INLINE vmask is_enclosure_bounded(enclosure e, vcomplex z, const view_args *view) {
    const vreal reach = root_above(norm(z)) + taxicab_size(e.slope) + e.error;
    return reach * reach * ROUND_UP <= view->bailout_squared;
}

/* `z` is the centre's orbit before the step. An enclosure that has once failed stays so, and may
 * therefore be tested only between batches. */
INLINE enclosure next_enclosure(enclosure e, vcomplex z, const view_args *view) {
    const vreal z_norm = norm(z), size = taxicab_size(e.slope);
    const vreal second_order = fma(e.error, fma(size, (vreal)2, e.error), norm(e.slope));
    const vreal rounding = fma(z_norm, (vreal)(8 * STEP_ROUNDING), (vreal)view->rounding);
    const vreal carried = fma(size, (vreal)(8 * REAL_ROUNDING), e.error);
    const vcomplex twice_z = {z.x + z.x, z.y + z.y};
    const vcomplex added = {(vreal)(view->is_julia ? 0 : view->pixel_size), 0};
    const vreal error =
        fma(root_above(z_norm), carried + carried, (second_order + rounding) * ROUND_UP);
    return (enclosure){multiply_add(twice_z, e.slope, added),
                       is_enclosure_bounded(e, z, view) ? error : (vreal)INFINITY};
}

INLINE enclosure choose_enclosure(vmask mask, enclosure yes, enclosure no) {
    return (enclosure){choose_complex(mask, yes.slope, no.slope), mask ? yes.error : no.error};
}

/* Whether the enclosure around `z` lies within the outer one, for every t. */
INLINE vmask is_enclosed(significands z, enclosure e, significands outer_z, enclosure outer) {
    const vcomplex high = {HIGH(z.x) - HIGH(outer_z.x), HIGH(z.y) - HIGH(outer_z.y)};
    const vcomplex low = {LOW(z.x) - LOW(outer_z.x), LOW(z.y) - LOW(outer_z.y)};
    const vcomplex slope = {e.slope.x - outer.slope.x, e.slope.y - outer.slope.y};
    const vreal apart = taxicab_size(high) + taxicab_size(low) + taxicab_size(slope);
    return (apart + e.error) * ROUND_UP < outer.error;
}
