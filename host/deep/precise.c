#include "deep/precise.h"

#include "base/text.h"

#include <math.h>

mpfr_prec_t precise_bits(const request *req) {
    /* A Julia orbit that passes the critical point has its distance from its neighbours raised to
     * the degree. */
    const long depth = MAX(-req->grid.exponent - ilogb(grid_pixel_width(&req->grid)), 0);
    return (mpfr_prec_t)divide_up(
               (uint64_t)(depth * (req->is_julia ? formula_degree(&req->formula) : 1) + 64), 64) *
               64 -
           1;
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

/* In these two, `to` may be `a`. */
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
        if (op->kind == OP_FOLD)
            fold_value(o, value_of(o, i + 1), value_of(o, op->a), op);
        else if (op->kind == OP_POWER)
            raise_value(o, value_of(o, i + 1), value_of(o, op->a), op->b);
        else if (op->kind == OP_PRODUCT)
            multiply_values(o, value_of(o, i + 1), value_of(o, op->a), value_of(o, op->b));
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

bool precise_is_in_bulbs(const request *req, double col, double row) {
    const point offset = grid_offset(&req->grid, col, row);
    mpfr_t x, yy, q, t;
    /* At the cusp, the test's two sides differ by the cube of a distance. */
    mpfr_inits2(3 * precise_bits(req), x, yy, q, t, (mpfr_ptr)NULL);
    add_scaled(x, req->grid.re, offset.x, req->grid.exponent);
    add_scaled(yy, req->grid.im, offset.y, req->grid.exponent);
    mpfr_sqr(yy, yy, MPFR_RNDN);

    mpfr_add_ui(t, x, 1, MPFR_RNDN);
    mpfr_fma(t, t, t, yy, MPFR_RNDN);
    const bool is_in_bulb = mpfr_cmp_d(t, 1.0 / 16) < 0;

    /* 4 q (q + x - 1/4) < y^2, where q = |c - 1/4|^2 */
    mpfr_sub_d(x, x, 0.25, MPFR_RNDN);
    mpfr_fma(q, x, x, yy, MPFR_RNDN);
    mpfr_add(t, q, x, MPFR_RNDN);
    mpfr_mul(t, t, q, MPFR_RNDN);
    mpfr_mul_2ui(t, t, 2, MPFR_RNDN);
    const bool is_in_cardioid = mpfr_less_p(t, yy);
    mpfr_clears(x, yy, q, t, (mpfr_ptr)NULL);
    return is_in_bulb || is_in_cardioid;
}

static bool has_escaped(precise_orbit *o, double limit) {
    const double x = mpfr_get_d(o->x, MPFR_RNDN), y = mpfr_get_d(o->y, MPFR_RNDN);
    const double norm = x * x + y * y;
    if (fabs(norm - limit) > limit * 0x1p-40)
        return norm > limit;
    return precise_margin(o).x > 0;
}

uint64_t precise_count(const request *req, double col, double row, reporter *watcher) {
    const point offset = grid_offset(&req->grid, col, row);
    const double limit = req->bailout * req->bailout;
    precise_orbit o;
    failure ignored;
    uint64_t count = 0;
    precise_start(&o, req, precise_bits(req), &offset);
    for (uint64_t n = 1; n <= req->max_iter && !count; n++) {
        if (n % 256 == 0 && !report_progress(watcher, 0, &ignored))
            break;
        precise_step(&o);
        count = has_escaped(&o, limit) ? n : 0;
    }
    precise_free(&o);
    return count;
}

bool precise_is_stable(const request *req, double col, double row, uint64_t count,
                       reporter *watcher) {
    static const point nudges[] = {{1e-3, 0}, {-1e-3, 0}, {0, 1e-3}, {0, -1e-3}};
    for (size_t i = 0; i < COUNT_OF(nudges); i++)
        if (precise_count(req, col + nudges[i].x, row + nudges[i].y, watcher) != count)
            return false;
    return true;
}
