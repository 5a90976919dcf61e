/* The two halves of a deep step for z^2 + c, apply_bla_step() and begin_iteration(), and how an
 * orbit resumes after a plain kernel has run whole periods. */

/* A drift is so small that its high part is enough. */
INLINE significands drift_of(const bla_step *j, uint at, seed offset) {
    return from_high_parts(multiply(high_parts(significands_of(j, at)), high_parts(offset)));
}

INLINE floatexp with_drift(floatexp a, const bla_step *j, seed offset) {
#if CARRIES_DRIFT
    const vcomplex drift = high_parts(drift_of(j, BLA_W_DRIFT, offset));
    a.value = plus(a.value, from_high_parts(multiply(drift, high_parts(a.value))));
#endif
    return a;
}

/* Evaluates the BLA step at w, which gives the pixel's difference from the step's landing. */
INLINE perturbed apply_bla_step(const state *s, const bla_step *j, seed offset,
                                const view_args *view) {
    significands dc_coefficient = significands_of(j, BLA_DC);
#if CARRIES_DRIFT
    dc_coefficient = plus(dc_coefficient, drift_of(j, BLA_DC_DRIFT, offset));
#endif
    const significands linear = significands_of(j, BLA_TERMS);
    const significands square = significands_of(j, BLA_TERMS + 2),
                       cube = significands_of(j, BLA_TERMS + 4);

    const floatexp v = plus_product(with_drift(s->w, j, offset), dc_coefficient, offset,
                                    integer_of(j, BLA_DC_EXPONENT));
    const significands u =
        scaled(v.value, lesser(v.exponent - integer_of(j, BLA_UNIT), MAX_UNIT_SHIFT));
    const significands higher_terms = times_plus(cube, u, square);
    const floatexp d = {times(v.value, times_plus(higher_terms, u, linear)),
                        v.exponent + integer_of(j, BLA_GAIN)};

#if HAS_DERIVATIVE
    const significands pixel = from_high_parts((vcomplex){view->pixel_size, 0});
    const floatexp derivative_of_v =
        plus_product(with_drift(s->derivative[0], j, offset), dc_coefficient, pixel,
                     integer_of(j, BLA_DC_EXPONENT));
    const significands rate =
        times_plus(times_plus(cube, u, plus(higher_terms, higher_terms)), u, linear);
    const floatexp derivative = {times(derivative_of_v.value, rate),
                                 derivative_of_v.exponent + integer_of(j, BLA_GAIN)};
    return (perturbed){d, {derivative}};
#else
    return (perturbed){d};
#endif
}

/* Sets w = d (2Z + d) and its derivative, and returns the slot that names the next BLA step. */
INLINE vexponent begin_iteration(state *s, const landed *at, const bla_step *j,
                                 const view_args *view) {
    s->w = normalised(
        times(at->from.value, choose_significands(at->rebases, at->z, plus(at->reference, at->z))),
        at->from.exponent + at->scale);
#if HAS_DERIVATIVE
    const floatexp derivative = at->arrival.derivative[0];
    s->derivative[0] =
        normalised(times(derivative.value, at->z), derivative.exponent + at->scale + 1);
#endif
    const vexponent lowest = 2 * integer_of(j, BLA_Z_EXPONENT) - POINT_SLOTS_BELOW;
    return at->rebases ? slot_in(view->tables.critical, s->w.exponent)
                       : own_slot(j, s->w.exponent - lowest);
}

/* Resumes, near the critical point, the orbits that a plain kernel has taken through whole periods
 * as u^2 + c'. Returns the iterations that remain. */
INLINE vcount resume(state *s, uint first, const launch_args *band, const constants *given) {
    const view_args *view = &given->view;
    const significands u = handed_point(HANDOVER_Z, first, band, given);
    const significands to_z = {from_parts(view->to_z_x), from_parts(view->to_z_y)};
    const floatexp z = normalised(times(u, to_z), view->to_z_exponent);
    s->w = normalised(times(z.value, z.value), 2 * z.exponent);
    s->next = look_up(slot_in(view->tables.critical, s->w.exponent), given);
#if HAS_DERIVATIVE
    const vcomplex handed = high_parts(handed_point(HANDOVER_DERIVATIVE, first, band, given));
    const vmask is_finite = fabs(handed.x) + fabs(handed.y) < (real)LARGEST_DERIVATIVE;
    const vcomplex turned =
        multiply(choose_complex(is_finite, handed, (vcomplex){LARGEST_DERIVATIVE, 0}),
                 (vcomplex){view->turn_x, view->turn_y});
    s->derivative[0] =
        normalised(times(from_high_parts(turned), z.value), z.exponent + view->to_z_exponent + 1);
#endif
    const vulong periods = handed_plane(HANDOVER_REMAINING, first, band, given);
    const vulong escaped = CONVERT(ulong, z.exponent != ZERO_EXPONENT);
    return CONVERT(COUNT, escaped != 0 ? periods * view->period + view->last_part : (vulong)0);
}
