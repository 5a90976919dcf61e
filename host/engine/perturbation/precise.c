#include "engine/perturbation/precise.h"

#include "base/text.h"

#include <math.h>

long bits_to_resolve(const request *req, double distance, long halvings) {
    const long above_one = MAX(ilogb(request_scale(req)), 0);
    const long depth = MAX(above_one - req->grid.exponent - ilogb(distance), 0) + halvings;
    /* A Julia orbit that passes the critical point has its distance from its neighbours raised to
     * the degree. */
    return depth * (req->is_julia ? (long)formula_degree(&req->formula) : 1);
}

mpfr_prec_t precise_bits(const request *req) {
    const long bits = bits_to_resolve(req, grid_pixel_width(&req->grid), 0);
    /* Nothing is known of how much a general formula cancels. */
    const uint64_t spare = req->formula.general ? 128 + req->formula.general->test_bits : 64;
    return (mpfr_prec_t)divide_up((uint64_t)bits + spare, 64) * 64 - 1;
}

static uint32_t value_count(const precise_orbit *o) {
    return o->formula ? o->formula->operation_count : 0;
}

static void set_value_bits(precise_orbit *o, mpfr_prec_t bits) {
    for (uint32_t i = 0; i < value_count(o); i++) {
        const operation *op = &o->formula->operations[i];
        for (uint32_t part = 0; part < 2; part++) {
            mpfr_set_prec(o->values[i][part], bits);
            if (op->kind == OP_CONSTANT)
                read_constant(o->values[i][part], o->formula, op->a, part);
        }
    }
}

void precise_start(precise_orbit *o, const request *req, mpfr_prec_t bits, const point *offset) {
    o->formula = request_is_quadratic(req) ? NULL : &req->formula;
    o->phase = 0;
    for (uint32_t i = 0; i < value_count(o); i++)
        mpfr_inits2(bits, o->values[i][0], o->values[i][1], (mpfr_ptr)NULL);
    set_value_bits(o, bits);
    char bailout[NUMBER_TEXT_SIZE];
    mpfr_inits2(bits, o->x, o->y, o->cx, o->cy, o->sum, o->difference, o->next_y, o->minus_limit,
                (mpfr_ptr)NULL);
    /* A bailout of 0.2 means that decimal, not the double nearest to it. */
    read_decimal(o->minus_limit, format_number(req->bailout, bailout));
    mpfr_sqr(o->minus_limit, o->minus_limit, MPFR_RNDN);
    mpfr_neg(o->minus_limit, o->minus_limit, MPFR_RNDN);
    mpfr_set_zero(o->x, 1);
    mpfr_set_zero(o->y, 1);
    mpfr_set(o->cx, req->is_julia ? req->julia_re : req->grid.re, MPFR_RNDN);
    mpfr_set(o->cy, req->is_julia ? req->julia_im : req->grid.im, MPFR_RNDN);
    if (offset) {
        add_scaled(req->is_julia ? o->x : o->cx, req->grid.re, offset->x, req->grid.exponent);
        add_scaled(req->is_julia ? o->y : o->cy, req->grid.im, offset->y, req->grid.exponent);
    }
}

void precise_multiply_real(precise_orbit *o) {
    mpfr_add(o->sum, o->x, o->y, MPFR_RNDN);
    mpfr_sub(o->difference, o->x, o->y, MPFR_RNDN);
    mpfr_mul(o->sum, o->sum, o->difference, MPFR_RNDN);
}

void precise_multiply_imaginary(precise_orbit *o) {
    mpfr_mul(o->next_y, o->x, o->y, MPFR_RNDN);
    mpfr_mul_2ui(o->next_y, o->next_y, 1, MPFR_RNDN);
    mpfr_add(o->next_y, o->next_y, o->cy, MPFR_RNDN);
}

void precise_end_step(precise_orbit *o) {
    mpfr_add(o->x, o->sum, o->cx, MPFR_RNDN);
    mpfr_swap(o->y, o->next_y);
}

typedef struct {
    mpfr_ptr x, y;
} precise_value;

static precise_value value_of(precise_orbit *o, uint32_t number) {
    return number ? (precise_value){o->values[number - 1][0], o->values[number - 1][1]}
                  : (precise_value){o->x, o->y};
}

/* In the next two functions, `to` may be `a`. */
static void square_value(precise_orbit *o, precise_value to, precise_value a) {
    mpfr_add(o->sum, a.x, a.y, MPFR_RNDN);
    mpfr_sub(o->difference, a.x, a.y, MPFR_RNDN);
    mpfr_mul(to.y, a.x, a.y, MPFR_RNDN);
    mpfr_mul_2ui(to.y, to.y, 1, MPFR_RNDN);
    mpfr_mul(to.x, o->sum, o->difference, MPFR_RNDN);
}

static void multiply_values(precise_orbit *o, precise_value to, precise_value a, precise_value b) {
    mpfr_mul(o->sum, a.x, b.y, MPFR_RNDN);
    mpfr_mul(o->difference, a.y, b.y, MPFR_RNDN);
    mpfr_mul(to.y, a.y, b.x, MPFR_RNDN);
    mpfr_add(to.y, to.y, o->sum, MPFR_RNDN);
    mpfr_mul(to.x, a.x, b.x, MPFR_RNDN);
    mpfr_sub(to.x, to.x, o->difference, MPFR_RNDN);
}

static void raise_value(precise_orbit *o, precise_value to, precise_value a, uint32_t exponent) {
    precise_value so_far = a;
    for (int bit = 4; bit >= 0; bit--) {
        if (exponent >> bit < 2)
            continue;
        square_value(o, to, so_far);
        so_far = to;
        if (exponent >> bit & 1)
            multiply_values(o, to, to, a);
    }
}

static void fold_value(precise_orbit *o, precise_value to, precise_value a, const operation *op) {
    exact_real *input = &o->folds.parts[op->fold];
    for (uint32_t part = 0; part < 2; part++) {
        mpfr_srcptr from = part ? a.y : a.x;
        const bool takes_abs = op->b & FOLD_ABS_X << part, negates = op->b & FOLD_NEGATE_X << part;
        long exponent = 0;
        if (takes_abs && op->degree) {
            input->significand = mpfr_get_d_2exp(&exponent, from, MPFR_RNDN);
            input->exponent =
                input->significand != 0 ? MAX(exponent, ZERO_EXPONENT) : ZERO_EXPONENT;
            input++;
        }
        mpfr_setsign(part ? to.y : to.x, from, !takes_abs && (mpfr_signbit(from) != 0) != negates,
                     MPFR_RNDN);
    }
}

static void take_formula_step(precise_orbit *o) {
    const formula_step *step = &o->formula->steps[o->phase];
    for (uint32_t i = step->first; i < step->end; i++) {
        const operation *op = &o->formula->operations[i];
        switch ((operation_kind)op->kind) {
        case OP_CONSTANT:
            /* Its value was set at the start. */
            break;
        case OP_FOLD:
            fold_value(o, value_of(o, i + 1), value_of(o, op->a), op);
            break;
        case OP_POWER:
            raise_value(o, value_of(o, i + 1), value_of(o, op->a), op->b);
            break;
        case OP_PRODUCT:
            multiply_values(o, value_of(o, i + 1), value_of(o, op->a), value_of(o, op->b));
            break;
        }
    }
    mpfr_add(o->x, value_of(o, step->end).x, o->cx, MPFR_RNDN);
    mpfr_add(o->y, value_of(o, step->end).y, o->cy, MPFR_RNDN);
    o->phase = (o->phase + 1) % o->formula->step_count;
}

void precise_step(precise_orbit *o) {
    if (o->formula) {
        take_formula_step(o);
        return;
    }
    precise_multiply_real(o);
    precise_multiply_imaginary(o);
    precise_end_step(o);
}

void precise_set_bits(precise_orbit *o, mpfr_prec_t bits) {
    mpfr_prec_round(o->x, bits, MPFR_RNDN);
    mpfr_prec_round(o->y, bits, MPFR_RNDN);
    mpfr_set_prec(o->sum, bits);
    mpfr_set_prec(o->difference, bits);
    mpfr_set_prec(o->next_y, bits);
    set_value_bits(o, bits);
}

floatexp precise_margin(precise_orbit *o) {
    MPFR_DECL_INIT(margin, 53);
    mpfr_sqr(o->sum, o->x, MPFR_RNDN);
    mpfr_sqr(o->difference, o->y, MPFR_RNDN);
    const mpfr_ptr terms[] = {o->sum, o->difference, o->minus_limit};
    mpfr_sum(margin, terms, COUNT_OF(terms), MPFR_RNDN);
    long exponent = 0;
    const double significand = mpfr_get_d_2exp(&exponent, margin, MPFR_RNDN);
    return make_floatexp(significand, 0, exponent);
}

void precise_free(precise_orbit *o) {
    for (uint32_t i = 0; i < value_count(o); i++)
        mpfr_clears(o->values[i][0], o->values[i][1], (mpfr_ptr)NULL);
    mpfr_clears(o->x, o->y, o->cx, o->cy, o->sum, o->difference, o->next_y, o->minus_limit,
                (mpfr_ptr)NULL);
}

/* Whether x + iy is in the main cardioid or the period-2 bulb, edges included. It may overwrite its
 * arguments, which must share one precision. */
static bool is_in_bulbs(mpfr_t x, mpfr_t y) {
    mpfr_t yy, q, t;
    mpfr_inits2(mpfr_get_prec(x), yy, q, t, (mpfr_ptr)NULL);
    mpfr_sqr(yy, y, MPFR_RNDN);

    mpfr_add_ui(t, x, 1, MPFR_RNDN);
    mpfr_fma(t, t, t, yy, MPFR_RNDN);
    const bool is_in_bulb = mpfr_cmp_d(t, 1.0 / 16) <= 0;

    /* 4 q (q + x - 1/4) <= y^2, where q = |c - 1/4|^2 */
    mpfr_sub_d(x, x, 0.25, MPFR_RNDN);
    mpfr_fma(q, x, x, yy, MPFR_RNDN);
    mpfr_add(t, q, x, MPFR_RNDN);
    mpfr_mul(t, t, q, MPFR_RNDN);
    mpfr_mul_2ui(t, t, 2, MPFR_RNDN);
    const bool is_in_cardioid = mpfr_lessequal_p(t, yy);
    mpfr_clears(yy, q, t, (mpfr_ptr)NULL);
    return is_in_bulb || is_in_cardioid;
}

bool precise_is_in_bulbs(const request *req, double col, double row) {
    const point offset = grid_offset(&req->grid, col, row);
    const mpfr_prec_t bits = req->is_julia ? mpfr_get_prec(req->julia_re) : precise_bits(req);
    mpfr_t x, y;
    /* At the cusp, the test's two sides differ by the cube of a distance. */
    mpfr_inits2(3 * bits, x, y, (mpfr_ptr)NULL);
    if (req->is_julia) {
        mpfr_set(x, req->julia_re, MPFR_RNDN);
        mpfr_set(y, req->julia_im, MPFR_RNDN);
    } else {
        add_scaled(x, req->grid.re, offset.x, req->grid.exponent);
        add_scaled(y, req->grid.im, offset.y, req->grid.exponent);
    }
    const bool is_inside = is_in_bulbs(x, y);
    mpfr_clears(x, y, (mpfr_ptr)NULL);
    return is_inside;
}
