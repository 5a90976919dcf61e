#include "fractal/general/expression.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

static complex_value principal_root(emitter *e, complex_value a) {
    return complex_root(e, complex_above_cut(e, a));
}

static complex_value principal_log(emitter *e, complex_value a) {
    const value_id infinite = emit_negation(e, emit_unary(e, DO_RECIPROCAL, ZERO_VALUE));
    return complex_select(e, complex_is_zero(e, a), real_value(infinite),
                          complex_log(e, complex_above_cut(e, a)));
}

#define FUNCTION_NAMES \
    "abs, absre, absim, conj, re, im, mod, sqrt, exp, log, sin, cos, tan, sinh, cosh and tanh"

static complex_function *find_function(const char *name, size_t length) {
    static const struct {
        const char *name;
        complex_function *emit;
    } functions[] = {
        {"abs", complex_abs},        {"absre", complex_abs_re}, {"absim", complex_abs_im},
        {"conj", complex_conjugate}, {"re", complex_re},        {"im", complex_im},
        {"mod", complex_modulus},    {"sqrt", principal_root},  {"exp", complex_exp},
        {"log", principal_log},      {"sin", complex_sin},      {"cos", complex_cos},
        {"tan", complex_tan},        {"sinh", complex_sinh},    {"cosh", complex_cosh},
        {"tanh", complex_tanh},
    };
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (is_name(name, length, functions[i].name))
            return functions[i].emit;
    return NULL;
}

/* ---- Parsing. Each function leaves its result as the last node. ---- */

static uint16_t last_node(const expression *x) {
    return (uint16_t)(x->node_count - 1);
}

/* Each node takes at least one character, so there is room. */
static void add_node(expression *x, node_kind kind, const char *at, uint16_t left) {
    assert(x->node_count < COUNT_OF(x->nodes));
    x->nodes[x->node_count] = (expression_node){kind, (uint16_t)(at - x->text), left, last_node(x)};
    x->node_count++;
}

static bool parse_sum(cursor *c, expression *x);

static bool parse_bracketed(cursor *c, expression *x) { // NOLINT(misc-no-recursion)
    TRY(parse_sum(c, x));
    return takes(c, ")") || MISTAKE(c, "a closing bracket is missing");
}

static bool parse_name(cursor *c, expression *x) { // NOLINT(misc-no-recursion)
    const char *start = c->at;
    const size_t length = name_length(start);
    const bool is_function = find_function(start, length), is_call = start[length] == '(';
    if (is_call && !is_function && length > 1)
        return MISTAKE(c, "the functions are " FUNCTION_NAMES);
    if (length > MAX_NAME_LENGTH)
        return MISTAKE(c, "a name is longer than the limit of %d characters", MAX_NAME_LENGTH);
    c->at += length;
    if (is_function && !takes(c, "("))
        return MISTAKE(c, "a function's argument goes in brackets, as in sin(z)");
    TRY(!is_function || parse_bracketed(c, x));
    add_node(x, is_function ? NODE_CALL : NODE_NAME, start, last_node(x));
    return true;
}

static bool parse_atom(cursor *c, expression *x) { // NOLINT(misc-no-recursion)
    const char *start = c->at;
    if (takes(c, "("))
        return parse_bracketed(c, x);
    if (name_length(start))
        return parse_name(c, x);
    if (*start == '|')
        return MISTAKE(c, "the modulus is written mod(z)");
    if (!number_length(c))
        return MISTAKE(c, "a name, a number or a bracket must come");
    TRY(check_number(c));
    c->at += number_length(c);
    const bool is_imaginary = name_length(c->at) == 1 && takes(c, "i");
    add_node(x, is_imaginary ? NODE_IMAGINARY : NODE_REAL, start, 0);
    return true;
}

static bool parse_factor(cursor *c, expression *x) { // NOLINT(misc-no-recursion)
    TRY(go_deeper(c, MAX_NESTING));
    if (takes(c, "-")) {
        TRY(parse_factor(c, x));
        add_node(x, NODE_NEGATION, c->at, last_node(x));
    } else if (takes(c, "+")) {
        TRY(parse_factor(c, x));
    } else {
        TRY(parse_atom(c, x));
        const uint16_t base = last_node(x);
        if (takes(c, "^") || takes(c, "**")) {
            TRY(parse_factor(c, x));
            add_node(x, NODE_POWER, c->at, base);
        }
    }
    c->depth--;
    return true;
}

static bool parse_product(cursor *c, expression *x) { // NOLINT(misc-no-recursion)
    TRY(parse_factor(c, x));
    while (*c->at == '*' || *c->at == '/') {
        const node_kind kind = *c->at++ == '*' ? NODE_PRODUCT : NODE_QUOTIENT;
        const uint16_t left = last_node(x);
        TRY(parse_factor(c, x));
        add_node(x, kind, c->at, left);
    }
    if (*c->at == '=')
        return MISTAKE(
            c, "write only the next z, as in z^2+c, or put Fractint's statements in braces");
    if (*c->at && !strchr("+-);", *c->at))
        return MISTAKE(c, "factors are joined by *, and a power is written with ^");
    return true;
}

static bool parse_sum(cursor *c, expression *x) { // NOLINT(misc-no-recursion)
    TRY(parse_product(c, x));
    while (*c->at == '+' || *c->at == '-') {
        const node_kind kind = *c->at++ == '+' ? NODE_SUM : NODE_DIFFERENCE;
        const uint16_t left = last_node(x);
        TRY(parse_product(c, x));
        add_node(x, kind, c->at, left);
    }
    return true;
}

bool parse_expression(const char *what, const char *text, size_t length, uint32_t most_steps,
                      expression *out, failure *why) {
    out->what = what;
    out->node_count = out->step_count = 0;
    if (!copy_lower_case(text, length, " \t\r\n", out->text, sizeof out->text))
        return REFUSE(why, "%s is longer than the limit of %d characters", what,
                      MAX_FORMULA_LENGTH);
    cursor c = {what, out->text, out->text, .why = why};
    do {
        if (out->step_count == most_steps)
            return MISTAKE(&c, "it has more than the limit of %u step%s", most_steps,
                           most_steps > 1 ? "s" : "");
        TRY(parse_sum(&c, out));
        out->roots[out->step_count++] = last_node(out);
    } while (takes(&c, ";"));
    return !*c.at || MISTAKE(&c, "this bracket was never opened");
}

/* ---- Names ---- */

bool is_named(const expression *x, uint16_t node, const char *name) {
    const expression_node *own = &x->nodes[node];
    const char *text = x->text + own->at;
    return (own->kind == NODE_NAME || own->kind == NODE_CALL) &&
           is_name(text, name_length(text), name);
}

bool mentions(const expression *x, const char *name) {
    for (uint16_t node = 0; node < x->node_count; node++)
        if (is_named(x, node, name))
            return true;
    return false;
}

static uint32_t index_in(const scope *s, const char *name, size_t length) {
    uint32_t index = 0;
    while (index < s->count && !is_name(name, length, s->names[index].name))
        index++;
    return index;
}

const complex_value *find_in_scope(const scope *s, const char *name, size_t length) {
    const uint32_t index = index_in(s, name, length);
    return index < s->count ? &s->names[index].value : NULL;
}

void set_in_scope(scope *s, const char *name, complex_value value) {
    const uint32_t index = index_in(s, name, strlen(name));
    assert(index < COUNT_OF(s->names));
    s->count = MAX(s->count, index + 1);
    format_text(s->names[index].name, sizeof s->names[index].name, "%s", name);
    s->names[index].value = value;
}

bool is_reserved(const char *name) {
    static const char *const names[] = {"z", "c", "prev", "i", "pi"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (same_word(name, names[i]))
            return true;
    return find_function(name, strlen(name));
}

/* ---- Instructions ---- */

static bool emit_name(emitter *e, const cursor *c, const scope *names, complex_value *out) {
    const size_t length = name_length(c->at);
    const complex_value *known = find_in_scope(names, c->at, length);
    char name[MAX_NAME_LENGTH + 1];
    format_text(name, sizeof name, "%.*s", (int)length, c->at);
    if (known)
        *out = *known;
    else if (same_word(name, "i"))
        *out = (complex_value){ZERO_VALUE, ONE_VALUE};
    else if (same_word(name, "pi"))
        *out = real_value(emit_unary(e, DO_PI, ZERO_VALUE));
    else if (is_reserved(name) || !find_in_scope(names, "c", 1))
        return MISTAKE(c, "%s has no value here", name);
    else if (same_word(name, "e"))
        return MISTAKE(c, "e has no value; write exp(z) for e^z, or give it one with --param");
    else if (same_word(name, "pixel"))
        return MISTAKE(c, "pixel has no value; it is called c, unless the formula is in braces");
    else if (strchr("zc", name[length - 1]) && find_function(name, length - 1))
        return MISTAKE(c, "a function's argument goes in brackets, as in %.*s(%c)", (int)length - 1,
                       name, name[length - 1]);
    else
        return MISTAKE(c, "%s has no value; give it one, as in --param %s=0.5%s", name, name,
                       length > 1 ? ", or put * between names" : "");
    return true;
}

static complex_value emit_power(emitter *e, complex_value base, complex_value exponent) {
    int32_t whole = 0;
    if (is_whole_exponent(e, exponent, &whole))
        return complex_whole_power(e, base, whole);
    return complex_power(e, complex_above_cut(e, base), exponent);
}

static bool emit_node(emitter *e, expression *x, uint16_t node, const scope *names, failure *why) {
    const expression_node *own = &x->nodes[node];
    const char *at = x->text + own->at;
    const bool is_leaf = own->kind <= NODE_NAME;
    const complex_value left = x->values[is_leaf ? 0 : own->left],
                        right = x->values[is_leaf ? 0 : own->right];
    complex_value *out = &x->values[node];
    switch (own->kind) {
    case NODE_NAME:
        return emit_name(e, &(cursor){x->what, x->text, at, .why = why}, names, out);
    case NODE_REAL:
        *out = real_value(emit_decimal(e, at));
        break;
    case NODE_IMAGINARY:
        *out = (complex_value){ZERO_VALUE, emit_decimal(e, at)};
        break;
    case NODE_CALL:
        *out = find_function(at, name_length(at))(e, left);
        break;
    case NODE_NEGATION:
        *out = complex_negation(e, left);
        break;
    case NODE_SUM:
        *out = complex_sum(e, left, right);
        break;
    case NODE_DIFFERENCE:
        *out = complex_difference(e, left, right);
        break;
    case NODE_PRODUCT:
        *out = complex_product(e, left, right);
        break;
    case NODE_QUOTIENT:
        *out = complex_quotient(e, left, right);
        break;
    case NODE_POWER:
        *out = emit_power(e, left, right);
        break;
    }
    return true;
}

bool emit_expression(emitter *e, expression *x, uint32_t step, const scope *names,
                     complex_value *out, failure *why) {
    for (uint16_t node = step ? (uint16_t)(x->roots[step - 1] + 1) : 0; node <= x->roots[step];
         node++)
        TRY(emit_node(e, x, node, names, why));
    *out = x->values[x->roots[step]];
    return true;
}
