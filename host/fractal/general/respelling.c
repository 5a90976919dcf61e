#include "fractal/general/respelling.h"

#include <string.h>

/* A constant such as 1/3 has no end, so it is cut off after this many digits. */
enum { MOST_DIGITS = 300 };

typedef struct {
    emitter *emitter;
    const expression *expression;
    buffer text;
    bool is_cut_off;
} speller;

static void spell_part(speller *s, value_id part) {
    const size_t before = s->text.size;
    mpfr_srcptr value = s->emitter->constants[part];
    buffer_printf(&s->text, "%s", mpfr_sgn(value) < 0 ? "" : "+");
    if (mpfr_zero_p(value))
        buffer_printf(&s->text, "0");
    else
        write_decimal(&s->text, value, MOST_DIGITS);
    s->is_cut_off |= s->text.size - before > MOST_DIGITS - 20;
}

static bool spell_constant(speller *s, complex_value k) {
    TRY(mpfr_number_p(s->emitter->constants[k.x]) && mpfr_number_p(s->emitter->constants[k.y]));
    buffer_printf(&s->text, "(");
    spell_part(s, k.x);
    spell_part(s, k.y);
    buffer_printf(&s->text, "i)");
    return true;
}

static bool spell_product(speller *s, uint16_t node);

// NOLINTNEXTLINE(misc-no-recursion)
static bool spell_bracketed(speller *s, const char *before, size_t length, uint16_t node) {
    buffer_append(&s->text, before, length);
    buffer_printf(&s->text, "(");
    TRY(spell_product(s, node));
    buffer_printf(&s->text, ")");
    return true;
}

/* What this spells may still be no folded power, as sin(z) is not. The parser decides that. */
static bool spell_product(speller *s, uint16_t node) { // NOLINT(misc-no-recursion)
    const expression *x = s->expression;
    const expression_node *own = &x->nodes[node];
    int32_t exponent = 0;
    if (is_complex_constant(s->emitter, x->values[node]))
        return spell_constant(s, x->values[node]);
    switch (own->kind) {
    case NODE_NAME:
        buffer_printf(&s->text, "z");
        return is_named(x, node, "z");
    case NODE_CALL:
        return spell_bracketed(s, x->text + own->at, name_length(x->text + own->at), own->left);
    case NODE_NEGATION:
        return spell_bracketed(s, "-", 1, own->left);
    case NODE_PRODUCT:
        return spell_product(s, own->left) && spell_bracketed(s, "*", 1, own->right);
    case NODE_QUOTIENT:
        TRY(is_complex_constant(s->emitter, x->values[own->right]) && spell_product(s, own->left));
        buffer_printf(&s->text, "*");
        return spell_constant(s, complex_reciprocal(s->emitter, x->values[own->right]));
    case NODE_POWER:
        TRY(is_whole_exponent(s->emitter, x->values[own->right], &exponent));
        TRY(spell_bracketed(s, "", 0, own->left));
        buffer_printf(&s->text, "^%d", exponent);
        return true;
    case NODE_REAL:
    case NODE_IMAGINARY:
    case NODE_SUM:
    case NODE_DIFFERENCE:
        break;
    }
    return false;
}

static bool spell_step(speller *s, uint16_t root) {
    const expression *x = s->expression;
    const expression_node *own = &x->nodes[root];
    if (own->kind == NODE_SUM && is_named(x, own->right, "c"))
        return spell_product(s, own->left);
    TRY((own->kind == NODE_SUM || own->kind == NODE_DIFFERENCE) && is_named(x, own->left, "c"));
    return own->kind == NODE_SUM ? spell_product(s, own->right)
                                 : spell_bracketed(s, "-", 1, own->right);
}

bool respell_as_folded_power(emitter *e, const expression *x, formula *f) {
    if (parse_folded_power(x->text, f))
        return true;
    speller s = {.emitter = e, .expression = x};
    bool is_folded = true;
    for (uint32_t step = 0; is_folded && step < x->step_count; step++) {
        buffer_append(&s.text, ";", step > 0);
        is_folded = spell_step(&s, x->roots[step]);
        buffer_printf(&s.text, "+c");
    }
    e->formula->numbers.lacked_memory |= s.text.lacked_memory;
    is_folded = is_folded && !s.text.lacked_memory && parse_folded_power(s.text.data, f);
    f->exact_digits = is_folded && s.is_cut_off ? MOST_DIGITS : 0;
    buffer_free(&s.text);
    return is_folded;
}
