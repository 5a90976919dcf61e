/* A folded power in its plainest spelling, from text to operations. It reports no mistakes, as the
 * parser in general/expression.c takes all that this one does not.
 *
 *   formula = step { ";" step }
 *   step    = product "+" "c"
 *   product = factor { "*" factor }
 *   factor  = "-" factor | atom [ "^" N ]
 *   atom    = "z" | constant | "(" product ")" | function "(" product ")"
 */
#include "base/text.h"
#include "fractal/formula.h"
#include "fractal/general/cursor.h"

#include <string.h>

static const struct {
    const char *opening;
    uint8_t flags;
} functions[] = {{"abs(", FOLD_ABS_X | FOLD_ABS_Y},
                 {"absre(", FOLD_ABS_X},
                 {"absim(", FOLD_ABS_Y},
                 {"conj(", FOLD_NEGATE_Y}};

typedef struct {
    formula *formula;
    formula_step *step;
    cursor cursor;
    double scales[MAX_OPERATIONS + 1]; /* of each value */
} formula_parser;

static uint8_t degree_of(const formula_parser *p, uint8_t value) {
    return value ? p->formula->operations[value - 1].degree : 1;
}

static bool is_in_scale(double scale) {
    return scale <= MAX_FORMULA_SCALE && scale >= 1 / MAX_FORMULA_SCALE;
}

/* Appends an operation, or reuses an equal one that the step already has. */
static bool add_operation(formula_parser *p, operation op, uint32_t degree, double scale,
                          uint8_t *value) {
    formula *f = p->formula;
    for (uint32_t i = p->step->first; i < f->operation_count; i++) {
        *value = (uint8_t)(i + 1);
        if (f->operations[i].kind == op.kind && f->operations[i].a == op.a &&
            f->operations[i].b == op.b)
            return true;
    }
    if (degree > MAX_DEGREE || !is_in_scale(scale) || f->operation_count == MAX_OPERATIONS)
        return false;
    op.degree = (uint8_t)degree;
    op.fold = p->step->folds;
    if (op.kind == OP_FOLD && degree)
        p->step->folds =
            (uint8_t)(p->step->folds + (op.b & FOLD_ABS_X ? 1 : 0) + (op.b & FOLD_ABS_Y ? 1 : 0));
    if (p->step->folds > MAX_FOLDS)
        return false;
    f->operations[f->operation_count++] = op;
    *value = (uint8_t)f->operation_count;
    p->scales[*value] = scale;
    return true;
}

static bool add_fold(formula_parser *p, uint8_t flags, uint8_t *value) {
    return add_operation(p, (operation){OP_FOLD, *value, flags, 0, 0}, degree_of(p, *value),
                         p->scales[*value], value);
}

/* Takes one term, such as -0.5 or +2i, into the constant's part, which must still be empty. */
static bool take_term(formula_parser *p, formula_constant *k, bool needs_sign) {
    const bool is_negative = takes(&p->cursor, "-"),
               has_sign = is_negative || takes(&p->cursor, "+");
    const char *digits = p->cursor.at;
    const size_t length = *digits == '-' || *digits == '+' ? 0 : decimal_length(digits);
    p->cursor.at += length;
    const bool is_imaginary = takes(&p->cursor, "i") || (length && takes(&p->cursor, "*i"));
    if ((needs_sign && !has_sign) || (!length && !is_imaginary) ||
        k->parts[is_imaginary].at != NO_DIGITS)
        return false;
    k->parts[is_imaginary].at = length ? (uint16_t)(digits - p->formula->text) : ONE_DIGIT;
    k->parts[is_imaginary].is_negative = is_negative;
    *(is_imaginary ? &k->rounded.y : &k->rounded.x) =
        (is_negative ? -1 : 1) * (length ? decimal_value(digits) : 1);
    return true;
}

/* A bare real number, or a complex one in brackets. If there is none, nothing is taken. */
static bool take_constant(formula_parser *p, formula_constant *k) {
    const char *start = p->cursor.at;
    *k = (formula_constant){.parts = {{NO_DIGITS, false}, {NO_DIGITS, false}}};
    bool is_constant = false;
    if (takes(&p->cursor, "("))
        is_constant = take_term(p, k, false) &&
                      (takes(&p->cursor, ")") || (take_term(p, k, true) && takes(&p->cursor, ")")));
    else if (*start != '+')
        is_constant = take_term(p, k, false) && k->parts[1].at == NO_DIGITS;
    p->cursor.at = is_constant ? p->cursor.at : start;
    return is_constant;
}

/* What rounding to a double leaves out of one part of the constant that is being added. */
static double rest_of(const formula *f, uint32_t part, double rounded) {
    MPFR_DECL_INIT(value, 128);
    read_constant(value, f, f->constant_count, part);
    mpfr_sub_d(value, value, rounded, MPFR_RNDN);
    return mpfr_get_d(value, MPFR_RNDN);
}

static bool add_constant(formula_parser *p, const formula_constant *k, uint8_t *value) {
    formula *f = p->formula;
    if (f->constant_count == MAX_CONSTANTS)
        return false;
    f->constants[f->constant_count] = *k;
    f->constants[f->constant_count].rest =
        (point){rest_of(f, 0, k->rounded.x), rest_of(f, 1, k->rounded.y)};
    const double size = sqrt(k->rounded.x * k->rounded.x + k->rounded.y * k->rounded.y);
    return add_operation(p, (operation){.kind = OP_CONSTANT, .a = (uint8_t)f->constant_count++}, 0,
                         size, value);
}

static bool parse_product(formula_parser *p, uint8_t *value);

static bool parse_bracketed(formula_parser *p, uint8_t *value) { // NOLINT(misc-no-recursion)
    return parse_product(p, value) && takes(&p->cursor, ")");
}

static bool parse_atom(formula_parser *p, uint8_t *value) { // NOLINT(misc-no-recursion)
    formula_constant k;
    *value = 0;
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (takes(&p->cursor, functions[i].opening))
            return parse_bracketed(p, value) && add_fold(p, functions[i].flags, value);
    if (takes(&p->cursor, "z"))
        return true;
    if (take_constant(p, &k))
        return add_constant(p, &k, value);
    return takes(&p->cursor, "(") && parse_bracketed(p, value);
}

static bool parse_power(formula_parser *p, uint8_t *value) {
    const size_t digits = strspn(p->cursor.at, "0123456789");
    const double exponent =
        digits && digits == decimal_length(p->cursor.at) ? decimal_value(p->cursor.at) : 0;
    if (exponent < 1 || exponent > MAX_DEGREE)
        return false;
    const uint8_t n = (uint8_t)exponent;
    if (n > 1)
        TRY(add_operation(p, (operation){OP_POWER, *value, n, 0, 0},
                          (uint32_t)degree_of(p, *value) * n, pow(p->scales[*value], n), value));
    p->cursor.at += digits;
    return true;
}

static bool parse_factor(formula_parser *p, uint8_t *value) { // NOLINT(misc-no-recursion)
    if (++p->cursor.depth > MAX_NESTING)
        return false;
    if (takes(&p->cursor, "-")) {
        TRY(parse_factor(p, value));
        TRY(add_fold(p, FOLD_NEGATE_X | FOLD_NEGATE_Y, value));
    } else {
        TRY(parse_atom(p, value));
        if (takes(&p->cursor, "^") || takes(&p->cursor, "**"))
            TRY(parse_power(p, value));
    }
    p->cursor.depth--;
    return true;
}

static bool parse_product(formula_parser *p, uint8_t *value) { // NOLINT(misc-no-recursion)
    TRY(parse_factor(p, value));
    while (takes(&p->cursor, "*")) {
        const uint8_t left = *value;
        uint8_t right = 0;
        TRY(parse_factor(p, &right));
        const operation op = left == right ? (operation){OP_POWER, left, 2, 0, 0}
                                           : (operation){OP_PRODUCT, left, right, 0, 0};
        TRY(add_operation(p, op, (uint32_t)degree_of(p, left) + degree_of(p, right),
                          p->scales[left] * p->scales[right], value));
    }
    return true;
}

/* `starts` has where the text of each step so far begins. */
static bool parse_step(formula_parser *p, const char **starts) {
    formula *f = p->formula;
    if (f->step_count == MAX_STEPS)
        return false;
    const size_t length = strcspn(p->cursor.at, ";");
    starts[f->step_count] = p->cursor.at;
    p->step = &f->steps[f->step_count++];
    for (uint32_t i = 0; i + 1 < f->step_count; i++) {
        if (strcspn(starts[i], ";") == length && !memcmp(starts[i], p->cursor.at, length)) {
            *p->step = f->steps[i];
            p->cursor.at += length;
            return true;
        }
    }
    uint8_t value = 0;
    p->step->first = (uint8_t)f->operation_count;
    TRY(parse_product(p, &value));
    if (!starts_with(p->cursor.at, "+c") || (p->cursor.at[2] && p->cursor.at[2] != ';') ||
        degree_of(p, value) < 2)
        return false;
    assert(value == f->operation_count);
    p->cursor.at += strlen("+c");
    p->step->end = value;
    p->step->degree = degree_of(p, value);
    p->step->scale = p->scales[value];
    return true;
}

static bool repeats_after(const formula *f, uint32_t count) {
    for (uint32_t i = 0; i < f->step_count; i++)
        if (f->steps[i].first != f->steps[(i + count) % f->step_count].first)
            return false;
    return true;
}

bool parse_folded_power(const char *text, formula *f) {
    memset(f, 0, sizeof *f);
    TRY(copy_lower_case(text, strlen(text), " \t\r\n", f->text, sizeof f->text));
    formula_parser p = {f, .cursor.at = f->text, .scales = {1}};
    const char *starts[MAX_STEPS];
    do {
        TRY(parse_step(&p, starts));
    } while (takes(&p.cursor, ";"));
    uint32_t period = 1;
    while (!repeats_after(f, period))
        period++;
    f->step_count = period;
    return true;
}
