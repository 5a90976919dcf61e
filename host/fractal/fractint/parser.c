#include "fractal/fractint/parser.h"

#include "base/text.h"
#include "fractal/fractint/functions.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const char *name; /* in the text */
    size_t length;
    complex_value value;
    complex_value held; /* the variables that carry it from pass to pass; or ZERO_VALUE */
} named_value;

typedef struct {
    cursor cursor;
    emitter *emitter;
    const scope *given;
    const fractint_settings *settings;
    named_value names[MAX_FRACTINT_NAMES];
    size_t name_count;
    value_id is_active;    /* The statements here are those that run. */
    value_id has_overflow; /* Something has been divided by 0. */
    value_id last;         /* the real part of the last statement that ran */
    value_id seed;         /* of `rand` */
    bool is_in_modulus, uses_rand;
} parser;

/* ---- The text ---- */

static void append_separator(buffer *out, char separator) {
    char *last = out->size ? &out->data[out->size - 1] : NULL;
    if (last && *last == ',')
        *last = separator;
    else if (last && *last != ':' && (*last != '{' || separator == ':'))
        buffer_append(out, &separator, 1);
}

void write_fractint_entry(const char *text, buffer *out) {
    const char *at = text + strcspn(text, "{");
    const char *name = text + strspn(text, " \n");
    buffer_append(out, name, strcspn(name, "{( \n"));
    for (bool joins_lines = false; *at; at++) {
        if (*at == ';')
            at += strcspn(at, "\n") - 1;
        else if (*at == '\\')
            joins_lines = true;
        else if (*at == '\n' && joins_lines)
            joins_lines = false;
        else if (strchr("\n,:", *at))
            append_separator(out, *at == ':' ? ':' : ',');
        else if (!strchr(" \t\r", *at)) {
            if (*at == '}' && out->size && strchr(",:", out->data[out->size - 1]))
                buffer_truncate(out, out->size - 1);
            buffer_append(out, &(char){(char)lower_case(*at)}, 1);
            joins_lines = false;
        }
    }
    if (out->size && out->data[out->size - 1] == ',')
        buffer_truncate(out, out->size - 1);
}

/* Where the next whole name in `text` starts, or NULL. */
static const char *next_name(const char *text) {
    while (*text && !name_length(text))
        text += MAX(*text == '-' || *text == '+' ? 0 : decimal_length(text), 1);
    return *text ? text : NULL;
}

static bool has_name(const char *text, const char *name) {
    for (const char *at = next_name(text); at; at = next_name(at + name_length(at)))
        if (is_name(at, name_length(at), name))
            return true;
    return false;
}

static bool is_assignment(const char *at) {
    const size_t length = name_length(at);
    return length && at[length] == '=' && at[length + 1] != '=';
}

/* ---- Names ---- */

static value_id emit_double(emitter *e, value_id exact) {
    return emit_unary(e, DO_TO_DOUBLE, exact);
}

static complex_value first_value_of(parser *p, const char *name, size_t length) {
    emitter *e = p->emitter;
    const complex_value *given = find_in_scope(p->given, name, length);
    if (given)
        return *given;
    if (is_name(name, length, "pi") || is_name(name, length, "e"))
        return real_value(emit_double(e, emit_number(e, length == 1 ? M_E : M_PI)));
    if (is_name(name, length, "ismand"))
        return real_value(p->settings->is_mandelbrot ? ONE_VALUE : ZERO_VALUE);
    if (is_name(name, length, "maxit"))
        return real_value(emit_sum(e, emit_input(e, IN_LIMIT), ONE_VALUE));
    if (is_name(name, length, "scrnmax"))
        return (complex_value){emit_input(e, IN_WIDTH), emit_input(e, IN_HEIGHT)};
    const complex_value place = {emit_input(e, IN_COLUMN), emit_input(e, IN_ROW)};
    if (is_name(name, length, "scrnpix"))
        return place;
    if (!is_name(name, length, "whitesq"))
        return real_value(ZERO_VALUE);
    const value_id halves = emit_scaled(e, emit_sum(e, place.x, place.y), 0.5);
    return real_value(emit_less(e, emit_unary(e, DO_FLOOR, halves), halves));
}

/* Returns NULL on failure. */
static named_value *find_name(parser *p, const char *name, size_t length) {
    for (named_value *known = p->names; known < p->names + p->name_count; known++)
        if (known->length == length && !memcmp(known->name, name, length))
            return known;
    if (p->name_count == MAX_FRACTINT_NAMES) {
        record_mistake(&p->cursor, "it has more than the limit of %d names", MAX_FRACTINT_NAMES);
        return NULL;
    }
    p->names[p->name_count] = (named_value){name, length, .value = first_value_of(p, name, length)};
    return &p->names[p->name_count++];
}

static bool assign(parser *p, const char *name, size_t length, complex_value value) {
    named_value *target = find_name(p, name, length);
    TRY(target);
    target->value = complex_select(p->emitter, p->is_active, value, target->value);
    return true;
}

/* Fractint has one generator for the whole picture. Here each pixel has its own. */
static bool renew_rand(parser *p, value_id more_bits) {
    emitter *e = p->emitter;
    value_id parts[2];
    p->seed = emit_select(e, p->is_active, emit_binary(e, DO_HASH, p->seed, more_bits), p->seed);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const value_id bits = emit_binary(e, DO_HASH, p->seed, emit_number(e, (double)i));
        parts[i] = emit_quotient(e, bits, emit_number(e, 1 << HASH_BITS));
    }
    return assign(p, "rand", strlen("rand"), (complex_value){parts[0], parts[1]});
}

/* ---- Expressions ---- */

static void note_divisor(parser *p, complex_value divisor) {
    emitter *e = p->emitter;
    if (p->settings->reset > 1920)
        p->has_overflow =
            emit_or(e, p->has_overflow, emit_and(e, p->is_active, complex_is_zero(e, divisor)));
}

static bool parse_whole(parser *p, complex_value *out);

// NOLINTNEXTLINE(misc-no-recursion)
static bool parse_enclosed(parser *p, const char *closing, complex_value *out) {
    const bool was_in_modulus = p->is_in_modulus;
    p->is_in_modulus = *closing == '|';
    TRY(parse_whole(p, out));
    p->is_in_modulus = was_in_modulus;
    return takes(&p->cursor, closing) || MISTAKE(&p->cursor, "a closing %s is missing", closing);
}

static bool parse_srand(parser *p, complex_value *out) { // NOLINT(misc-no-recursion)
    emitter *e = p->emitter;
    TRY(parse_enclosed(p, ")", out));
    const value_id whole =
        emit_unary(e, DO_FLOOR, emit_scaled(e, emit_sum(e, out->x, out->y), 4096));
    const value_id most = emit_number(e, 1 << (HASH_BITS - 1));
    p->seed = emit_select(e, p->is_active, ZERO_VALUE, p->seed);
    TRY(renew_rand(p, emit_clamped(e, whole, emit_negation(e, most), most)));
    *out = find_name(p, "rand", strlen("rand"))->value;
    return true;
}

static bool parse_call(parser *p, size_t length, complex_value *out) { // NOLINT(misc-no-recursion)
    cursor *c = &p->cursor;
    const bool is_slot =
        length == 3 && starts_with(c->at, "fn") && c->at[2] >= '1' && c->at[2] <= '4';
    const char *name = is_slot ? p->settings->functions[c->at[2] - '1'] : c->at;
    if (takes(c, "srand("))
        return parse_srand(p, out);
    complex_function *function =
        find_fractint_function(name, is_slot ? strlen(name) : length, is_slot);
    if (!function)
        return MISTAKE(c, "Fractint has no function %.*s", (int)MIN(length, MAX_NAME_LENGTH), name);
    c->at += length + 1;
    TRY(parse_enclosed(p, ")", out));
    if (function == complex_reciprocal)
        note_divisor(p, *out);
    if (function == complex_square && !is_slot)
        TRY(assign(p, "lastsqr", strlen("lastsqr"), real_value(complex_norm(p->emitter, *out))));
    *out = function(p->emitter, *out);
    return true;
}

/* With its sign, so that -1 is (-1, +0). */
static bool parse_number_part(parser *p, value_id *out) {
    cursor *c = &p->cursor;
    TRY(check_number(c));
    *out = emit_double(p->emitter, emit_decimal(p->emitter, c->at));
    c->at += decimal_length(c->at);
    return true;
}

static bool is_pair(const char *at) {
    const size_t first = *at == '(' ? decimal_length(at + 1) : 0;
    return first && at[first + 1] == ',' && decimal_length(at + first + 2);
}

static bool parse_atom(parser *p, complex_value *out) { // NOLINT(misc-no-recursion)
    cursor *c = &p->cursor;
    const size_t length = name_length(c->at);
    *out = real_value(ZERO_VALUE);
    if (is_pair(c->at)) {
        TRY(takes(c, "(") && parse_number_part(p, &out->x));
        TRY(takes(c, ",") && parse_number_part(p, &out->y));
        return takes(c, ")") || MISTAKE(c, "a closing ) is missing");
    }
    if (takes(c, "("))
        return parse_enclosed(p, ")", out);
    if (takes(c, "|")) {
        TRY(parse_enclosed(p, "|", out));
        *out = real_value(complex_norm(p->emitter, *out));
        return true;
    }
    if (!length)
        return MISTAKE(c, "a name, a number or a bracket must come");
    if (c->at[length] == '(')
        return parse_call(p, length, out);
    const named_value *known = find_name(p, c->at, length);
    TRY(known);
    *out = known->value;
    c->at += length;
    return true;
}

static bool parse_signed(parser *p, complex_value *out) { // NOLINT(misc-no-recursion)
    cursor *c = &p->cursor;
    bool is_negative = false;
    for (; !decimal_length(c->at) && (*c->at == '-' || *c->at == '+'); c->at++)
        is_negative ^= *c->at == '-';
    *out = real_value(ZERO_VALUE);
    TRY(decimal_length(c->at) ? parse_number_part(p, &out->x) : parse_atom(p, out));
    if (is_negative)
        *out = complex_negation(p->emitter, *out);
    return true;
}

static bool parse_power(parser *p, complex_value *out) { // NOLINT(misc-no-recursion)
    TRY(parse_signed(p, out));
    for (complex_value exponent; takes(&p->cursor, "^");) {
        TRY(parse_signed(p, &exponent));
        *out = fractint_power(p->emitter, *out, exponent);
    }
    return true;
}

static bool parse_term(parser *p, complex_value *out) { // NOLINT(misc-no-recursion)
    cursor *c = &p->cursor;
    TRY(parse_power(p, out));
    for (complex_value right; *c->at == '*' || *c->at == '/';) {
        const bool divides = *c->at++ == '/';
        TRY(parse_power(p, &right));
        if (divides)
            note_divisor(p, right);
        *out = (divides ? complex_quotient : complex_product)(p->emitter, *out, right);
    }
    return true;
}

static bool parse_sum(parser *p, complex_value *out) { // NOLINT(misc-no-recursion)
    cursor *c = &p->cursor;
    TRY(parse_term(p, out));
    for (complex_value right; *c->at == '+' || *c->at == '-';) {
        const bool subtracts = *c->at++ == '-';
        TRY(parse_term(p, &right));
        *out = (subtracts ? complex_difference : complex_sum)(p->emitter, *out, right);
    }
    return true;
}

static bool parse_relation(parser *p, complex_value *out) { // NOLINT(misc-no-recursion)
    static const struct {
        const char *sign;
        opcode code;
        bool swaps, negates;
    } relations[] = {{"<=", DO_AT_MOST, false, false}, {">=", DO_AT_MOST, true, false},
                     {"<", DO_LESS, false, false},     {">", DO_LESS, true, false},
                     {"==", DO_EQUAL, false, false},   {"!=", DO_EQUAL, false, true}};
    TRY(parse_sum(p, out));
    for (complex_value right;;) {
        size_t i = 0;
        while (i < COUNT_OF(relations) && !takes(&p->cursor, relations[i].sign))
            i++;
        if (i == COUNT_OF(relations))
            return true;
        TRY(parse_sum(p, &right));
        const value_id sides[] = {out->x, right.x};
        const value_id holds = emit_binary(p->emitter, relations[i].code, sides[relations[i].swaps],
                                           sides[!relations[i].swaps]);
        *out = real_value(relations[i].negates ? emit_not(p->emitter, holds) : holds);
    }
}

/* 1 or 0. A comparison is left as it is, so that the smooth value can find it. */
static value_id truth_of(emitter *e, value_id condition) {
    const opcode code = (opcode)instruction_of(e, condition)->opcode;
    return code == DO_LESS || code == DO_AT_MOST ? condition : emit_and(e, condition, ONE_VALUE);
}

static bool parse_logic(parser *p, complex_value *out) { // NOLINT(misc-no-recursion)
    cursor *c = &p->cursor;
    TRY(parse_relation(p, out));
    for (complex_value right; !(p->is_in_modulus && starts_with(c->at, "|||"));) {
        const bool is_and = takes(c, "&&");
        if (!is_and && !takes(c, "||"))
            break;
        TRY(parse_relation(p, &right));
        *out = real_value(
            (is_and ? emit_and : emit_or)(p->emitter, out->x, truth_of(p->emitter, right.x)));
    }
    return true;
}

static bool parse_whole(parser *p, complex_value *out) { // NOLINT(misc-no-recursion)
    cursor *c = &p->cursor;
    const char *name = c->at;
    TRY(go_deeper(c, MAX_FRACTINT_NESTING));
    if (is_assignment(name)) {
        c->at += name_length(name) + 1;
        TRY(parse_whole(p, out));
        TRY(assign(p, name, name_length(name), *out));
    } else {
        TRY(parse_logic(p, out));
    }
    c->depth--;
    return true;
}

/* ---- Statements ---- */

static bool takes_keyword(cursor *c, const char *keyword) {
    return is_name(c->at, name_length(c->at), keyword) && takes(c, keyword);
}

static bool ends_block(cursor c) {
    return strchr(":}", *c.at) || takes_keyword(&c, "else") || takes_keyword(&c, "elseif") ||
           takes_keyword(&c, "endif");
}

static bool end_statement(cursor *c) {
    return takes(c, ",") || strchr(":}", *c->at) ||
           MISTAKE(c, "an operator, a comma or a new line must come");
}

static bool parse_value_statement(parser *p, complex_value *value) {
    TRY(parse_whole(p, value));
    p->last = emit_select(p->emitter, p->is_active, value->x, p->last);
    return end_statement(&p->cursor);
}

static bool parse_block(parser *p);

static bool parse_if(parser *p) { // NOLINT(misc-no-recursion)
    cursor *c = &p->cursor;
    emitter *e = p->emitter;
    const value_id outer = p->is_active;
    TRY(go_deeper(c, MAX_FRACTINT_NESTING));
    do {
        complex_value condition;
        TRY(parse_value_statement(p, &condition));
        const value_id remaining = emit_and(e, p->is_active, emit_not(e, condition.x));
        p->is_active = emit_and(e, p->is_active, condition.x);
        TRY(parse_block(p));
        p->is_active = remaining;
    } while (takes_keyword(c, "elseif"));
    if (takes_keyword(c, "else"))
        TRY(end_statement(c) && parse_block(p));
    p->is_active = outer;
    c->depth--;
    return takes_keyword(c, "endif") ? end_statement(c) : MISTAKE(c, "an endif is missing");
}

static bool parse_block(parser *p) { // NOLINT(misc-no-recursion)
    for (complex_value unused; !ends_block(p->cursor);)
        TRY(takes_keyword(&p->cursor, "if") ? parse_if(p) : parse_value_statement(p, &unused));
    return true;
}

static bool parse_section(parser *p, const char *ending) {
    cursor *c = &p->cursor;
    TRY(parse_block(p));
    if (takes(c, ending))
        return true;
    return MISTAKE(c, *c->at == ':' ? "only one colon may end the first section"
                      : *c->at      ? "this has no if before it"
                                    : "a closing } is missing");
}

/* Puts a name in variables, as a pass may change it. */
static bool hold(parser *p, const char *name, size_t length) {
    named_value *known = find_name(p, name, length);
    TRY(known);
    if (known->held.x == ZERO_VALUE)
        known->value = known->held = complex_variable(p->emitter, known->value);
    return true;
}

static bool parse_pass(parser *p, orbit_rule *out) {
    emitter *e = p->emitter;
    TRY(hold(p, "z", 1) && hold(p, "lastsqr", strlen("lastsqr")));
    for (const char *at = next_name(p->cursor.at); at; at = next_name(at + name_length(at)))
        TRY(!is_assignment(at) || hold(p, at, name_length(at)));
    const value_id seed = emit_variable(e, p->seed), passes = emit_variable(e, ZERO_VALUE);
    p->seed = seed;
    set_next(e, passes, emit_sum(e, passes, ONE_VALUE));
    TRY(!p->uses_rand || renew_rand(p, passes));
    if (*p->cursor.at == '}')
        return MISTAKE(&p->cursor, "it has no statement to iterate");
    TRY(parse_section(p, "}"));
    set_next(e, seed, p->seed);
    for (const named_value *known = p->names; known < p->names + p->name_count; known++)
        if (known->held.x != ZERO_VALUE)
            set_complex_next(e, known->held, known->value);
    const named_value *z = find_name(p, "z", 1);
    *out = (orbit_rule){z->held, z->value, emit_and(e, emit_not(e, p->has_overflow), p->last)};
    return !*p->cursor.at || MISTAKE(&p->cursor, "nothing may follow the closing }");
}

static bool parse_entry(parser *p, orbit_rule *out) {
    cursor *c = &p->cursor;
    emitter *e = p->emitter;
    c->at = strchr(c->text, '{') + 1;
    if (strlen(c->at) > MAX_FRACTINT_LENGTH)
        return REFUSE(c->why, "%s is longer than the limit of %d characters", c->what,
                      MAX_FRACTINT_LENGTH);
    p->uses_rand = has_name(c->at, "rand");
    p->seed = emit_input(e, IN_COLUMN);
    TRY(!p->uses_rand || renew_rand(p, emit_input(e, IN_ROW)));
    /* The sign of a zero here chooses which critical point some formulas start from. */
    e->keeps_zeros = true;
    const bool ok = !strchr(c->at, ':') || parse_section(p, ":");
    e->keeps_zeros = false;
    return ok && parse_pass(p, out);
}

bool parse_fractint_formula(emitter *e, const char *text, const scope *given,
                            const fractint_settings *settings, orbit_rule *out, failure *why) {
    buffer clean = {0};
    write_fractint_entry(text, &clean);
    parser *p = buffer_is_whole(&clean, why) ? allocate(1, sizeof *p, why) : NULL;
    if (p)
        *p = (parser){
            {"--formula", clean.data, .why = why}, e, given, settings, .is_active = ONE_VALUE};
    const bool ok = p && parse_entry(p, out);
    free(p);
    buffer_free(&clean);
    return ok;
}
