/* A hybrid is stanzas, each of which is one step. A stanza applies its lines in turn and adds c,
 * and a line joins two operands, each a factor times a power of z with folds. */
#include "interchange/locations/kfr_hybrid.h"

#include "base/text.h"

enum { ABS_X, ABS_Y, NEGATE_X, NEGATE_Y, POWER, FACTOR_RE, FACTOR_IM, OPERAND_NUMBERS };

static void write_operand(const double *numbers, const char *z, buffer *out) {
    static const char *const folds[] = {"", "absre", "absim", "abs"};
    const bool negates_x = numbers[NEGATE_X] != 0, negates_y = numbers[NEGATE_Y] != 0;
    char factor[COMPLEX_TEXT_SIZE];
    if (numbers[FACTOR_RE] != 1 || numbers[FACTOR_IM] != 0)
        buffer_printf(out, "(%s)*", format_complex(numbers[FACTOR_RE], numbers[FACTOR_IM], factor));
    buffer_printf(out, "(%s%s(%s(%s)))^%.0f", negates_x ? "-" : "",
                  negates_x != negates_y ? "conj" : "",
                  folds[(numbers[ABS_X] != 0) + 2 * (numbers[ABS_Y] != 0)], z, numbers[POWER]);
}

static bool write_line(reading *r, span line, const char *z, buffer *out) {
    double operands[2][OPERAND_NUMBERS], join = 0;
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        span operand = take_until(&line, ";");
        TRY(take_numbers(r, &operand, ",", OPERAND_NUMBERS, -1e6, 1e6, operands[i]));
    }
    TRY(take_numbers(r, &line, ";", 1, 0, 3, &join));
    write_operand(operands[0], z, out);
    if (join < 2 && operands[1][FACTOR_RE] == 0 && operands[1][FACTOR_IM] == 0)
        return true;
    buffer_printf(out, "%c(", "+-*/"[(int)join]);
    write_operand(operands[1], z, out);
    buffer_printf(out, ")");
    return true;
}

static bool write_stanza(reading *r, span stanza, buffer *steps) {
    double repeats = 0;
    buffer z = {0};
    buffer_printf(&z, "z");
    bool ok = take_numbers(r, &stanza, "|", 1, 0, MAX_STEPS, &repeats);
    while (ok && stanza.length && z.size <= MAX_FORMULA_LENGTH) {
        buffer next = {.lacked_memory = z.lacked_memory};
        ok = write_line(r, take_until(&stanza, "|"), buffer_text(&z), &next);
        buffer_free(&z);
        z = next;
    }
    ok = ok && buffer_is_whole(&z, r->why);
    for (uint32_t i = 0; ok && i < (uint32_t)repeats; i++)
        buffer_printf(steps, "%s%s+c", steps->size ? "; " : "", z.data);
    buffer_free(&z);
    return ok;
}

bool set_kfr_hybrid(reading *r, span hybrid) {
    const char *at = hybrid.start;
    double restart = 0;
    buffer steps = {0};
    TRY(take_numbers(r, &hybrid, "/", 1, 0, 1e6, &restart));
    if (restart != 0)
        return MALFORMED(r, at,
                         "HybridFormula: a loop that leaves out its first stanzas is a hybrid that "
                         "escapade lacks");
    bool ok = true;
    while (ok && hybrid.length && steps.size <= 2 * (size_t)MAX_FORMULA_LENGTH)
        ok = write_stanza(r, take_until(&hybrid, "/"), &steps);
    ok = ok && buffer_is_whole(&steps, r->why);
    ok = ok && (steps.size || MALFORMED(r, at, "HybridFormula has no step"));
    ok = ok && set_expression(r, at, steps.data);
    buffer_free(&steps);
    return ok;
}
