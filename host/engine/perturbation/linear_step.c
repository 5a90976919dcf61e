#include "engine/perturbation/linear_step.h"

static double shifted(double value, int64_t shift) {
    return ldexp(value, (int)MAX(shift, -1100));
}

static void normalise(scaled_matrix *m, uint32_t count) {
    double largest = 0;
    for (uint32_t i = 0; i < count; i++)
        largest = isnan(m->entries[i]) ? 1 : MAX(largest, fabs(m->entries[i]));
    const int shift = largest > 0 ? ilogb(largest) : 0;
    for (uint32_t i = 0; i < count; i++)
        m->entries[i] = ldexp(m->entries[i], -shift);
    m->exponent = largest > 0 ? MAX(m->exponent + shift, ZERO_EXPONENT) : ZERO_EXPONENT;
}

void matrix_from_mpfr(scaled_matrix *out, const mpfr_srcptr *numbers, uint32_t count) {
    bool is_finite = true;
    out->exponent = ZERO_EXPONENT;
    for (uint32_t i = 0; i < count; i++) {
        is_finite &= mpfr_number_p(numbers[i]) != 0;
        if (mpfr_regular_p(numbers[i]))
            out->exponent = MAX(out->exponent, mpfr_get_exp(numbers[i]));
    }
    for (uint32_t i = 0; i < count; i++) {
        long exponent = 0;
        const double part = is_finite ? mpfr_get_d_2exp(&exponent, numbers[i], MPFR_RNDN) : NAN;
        out->entries[i] = shifted(part, exponent - out->exponent);
    }
    out->exponent = is_finite ? out->exponent : 0;
    normalise(out, count);
}

/* Replaces `m` by `square` m + `term`. `term` may be NULL. */
static void multiply_add(scaled_matrix *m, const scaled_matrix *square, const scaled_matrix *term,
                         uint32_t rows, uint32_t columns) {
    double product[COUNT_OF(m->entries)];
    for (uint32_t i = 0; i < rows * columns; i++) {
        product[i] = 0;
        for (uint32_t k = 0; k < rows; k++)
            product[i] +=
                square->entries[i / columns * rows + k] * m->entries[k * columns + i % columns];
    }
    const int64_t of_product = m->exponent + square->exponent;
    m->exponent = term ? MAX(of_product, term->exponent) : of_product;
    for (uint32_t i = 0; i < rows * columns; i++)
        m->entries[i] = shifted(product[i], of_product - m->exponent) +
                        (term ? shifted(term->entries[i], term->exponent - m->exponent) : 0);
    normalise(m, rows * columns);
}

/* `per` + `later` times the most that `m` stretches a vector. */
static floatexp carried(floatexp per, const scaled_matrix *m, floatexp later) {
    const floatexp stretch = make_floatexp(m->exponent > ZERO_EXPONENT ? 2 : 0, 0, m->exponent);
    return floatexp_add(per, floatexp_mul(stretch, later));
}

void extend_linear_step(linear_step *step, const linear_step *then, uint32_t coordinates) {
    step->per_state = carried(step->per_state, &step->of_state, then->per_state);
    step->per_offset = carried(floatexp_add(step->per_offset, then->per_offset), &step->of_offset,
                               then->per_state);
    multiply_add(&step->of_state, &then->of_state, NULL, coordinates, coordinates);
    multiply_add(&step->of_offset, &then->of_state, &then->of_offset, coordinates, 2);
}

void store_linear_step(const linear_step *step, uint32_t coordinates, double *out) {
    /* Each of two factors may be nearly twice what its exponent says. */
    out[LINEAR_REACH] = (double)(-step->per_state.exponent - 2);
    out[LINEAR_OFFSET_REACH] = (double)(-step->per_offset.exponent - 2);
    out[LINEAR_EXPONENT] = stored_exponent(step->of_state.exponent);
    out[LINEAR_OFFSET_EXPONENT] = stored_exponent(step->of_offset.exponent);
    for (size_t row = 0; row < coordinates; row++) {
        double *own = out + LINEAR_ROWS + row * (coordinates + 2);
        memcpy(own, step->of_state.entries + row * coordinates, coordinates * sizeof *own);
        memcpy(own + coordinates, step->of_offset.entries + row * 2, 2 * sizeof *own);
    }
}
