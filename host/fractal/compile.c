#include "fractal/compile.h"

#include "base/text.h"
#include "fractal/formula_table.h"
#include "fractal/fractint/palette_index.h"
#include "fractal/fractint/parser.h"
#include "fractal/general/derivative.h"
#include "fractal/general/parameters.h"
#include "fractal/general/respelling.h"
#include "fractal/general/routine.h"

#include <stdlib.h>

typedef struct {
    const formula_source *source;
    emitter *emitter;
    fractint_settings settings;
    expression steps, start;
    scope parameters;
    complex_value pixel, c;
    orbit_rule rule;
    failure *why;
} compilation;

static complex_value input_point(emitter *e, input_id x) {
    const value_id real = emit_input(e, x);
    return (complex_value){real, emit_input(e, x + 1)};
}

static value_id emit_setting(emitter *e, double value) {
    return emit_parameter(e, emit_number(e, value));
}

static complex_value setting_pair(emitter *e, double x, double y) {
    const value_id real = emit_setting(e, x);
    return (complex_value){real, emit_setting(e, y)};
}

/* Fractint's `invert=` takes its first number as the square of the circle's radius. */
static complex_value inverted(emitter *e, complex_value pixel, const double inversion[3]) {
    if (inversion[0] == 0)
        return pixel;
    const complex_value centre = setting_pair(e, inversion[1], inversion[2]);
    const complex_value offset = complex_difference(e, pixel, centre);
    const value_id factor =
        emit_quotient(e, emit_setting(e, inversion[0]), complex_norm(e, offset));
    return complex_sum(e, complex_scaled(e, offset, factor), centre);
}

static bool open_compilation(compilation *c, bool is_fractint) {
    const formula_source *source = c->source;
    TRY(read_fractint_settings(source->fractint, &c->settings, c->why));
    TRY(c->emitter = emitter_create(c->why));
    emitter *e = c->emitter;
    emit_variable(e, ONE_VALUE); /* RUNNING_VARIABLE */
    c->pixel = inverted(e, input_point(e, IN_PIXEL_X), c->settings.inversion);
    c->c = complex_select(e, emit_input(e, IN_IS_JULIA), input_point(e, IN_JULIA_X), c->pixel);
    return emit_parameters(e, source->parameters ? source->parameters : "", is_fractint, &c->start,
                           &c->parameters, c->why);
}

/* ---- Fractint's language ---- */

/* The six numbers of `center-mag=`. */
static void add_view_names(emitter *e, const view_spec *view, scope *names) {
    const double *m = view->transform ? view->transform : (const double[]){1, 0, 0, 1};
    const double width = hypot(m[0], m[2]), area = m[0] * m[3] - m[1] * m[2];
    const double skew = atan((m[0] * m[1] + m[2] * m[3]) / area), turn = atan2(m[2], m[0]);
    const double numbers[] = {decimal_value(view->re),
                              decimal_value(view->im),
                              width / fabs(area) / decimal_value(view->radius),
                              area / (width * width),
                              -view->degrees - turn * 180 / M_PI,
                              skew * 180 / M_PI};
    static const char *const pairs[] = {"center", "magxmag", "rotskew"};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (isfinite(numbers[2 * i] + numbers[2 * i + 1]))
            set_in_scope(names, pairs[i], setting_pair(e, numbers[2 * i], numbers[2 * i + 1]));
}

static bool compile_fractint(compilation *c) {
    const formula_source *source = c->source;
    scope names = c->parameters;
    if (source->is_julia || source->start || source->converge > 0)
        return REFUSE(c->why,
                      "--%s does not apply to a formula in Fractint's language, which has its own "
                      "start and its own test",
                      source->is_julia ? "julia"
                      : source->start  ? "start"
                                       : "converge");
    for (uint32_t i = 0; i < names.count; i++) {
        const char *name = names.names[i].name;
        if (strlen(name) != 2 || name[0] != 'p' || name[1] < '1' || name[1] > '5')
            return REFUSE(
                c->why, "--param: a formula in Fractint's language has p1 to p5, and no %s", name);
    }
    set_in_scope(&names, "pixel", c->pixel);
    if (source->view && (contains(source->text, "center") || contains(source->text, "magxmag") ||
                         contains(source->text, "rotskew")))
        add_view_names(c->emitter, source->view, &names);
    c->emitter->formula->is_fractint = true;
    return parse_fractint_formula(c->emitter, source->text, &names, &c->settings, &c->rule, c->why);
}

/* ---- Our notation ---- */

static bool emit_step(compilation *c, uint32_t step, complex_value z, complex_value prev,
                      complex_value constant, complex_value *next) {
    scope names = c->parameters;
    set_in_scope(&names, "z", z);
    set_in_scope(&names, "prev", prev);
    set_in_scope(&names, "c", constant);
    return emit_expression(c->emitter, &c->steps, step, &names, next, c->why);
}

static bool emit_start(compilation *c, complex_value *start) {
    const char *text = c->source->start ? c->source->start : "0";
    scope names = c->parameters;
    set_in_scope(&names, "c", c->c);
    TRY(parse_expression("--start", text, strlen(text), 1, &c->start, c->why));
    return emit_expression(c->emitter, &c->start, 0, &names, start, c->why);
}

/* Every step of a hybrid is computed, and a variable that counts the phases keeps one. */
static bool emit_steps(compilation *c, complex_value first_z) {
    emitter *e = c->emitter;
    orbit_rule *rule = &c->rule;
    rule->z = complex_variable(e, first_z);
    const complex_value prev = complex_variable(e, real_value(ZERO_VALUE));
    const value_id phase = emit_variable(e, ZERO_VALUE);
    value_id is_turn = ONE_VALUE;
    for (uint32_t step = 0; step < c->steps.step_count; step++) {
        complex_value next;
        TRY(emit_step(c, step, rule->z, prev, c->c, &next));
        if (step)
            is_turn = emit_binary(e, DO_EQUAL, phase, emit_number(e, step));
        rule->next_z = complex_select(e, is_turn, next, rule->next_z);
    }
    set_next(e, phase, emit_select(e, is_turn, ZERO_VALUE, emit_sum(e, phase, ONE_VALUE)));
    set_complex_next(e, prev, rule->z);
    set_complex_next(e, rule->z, rule->next_z);
    return true;
}

static value_id squared_setting(emitter *e, double value) {
    const value_id own = emit_setting(e, value);
    return emit_product(e, own, own);
}

/* A NaN fails the first comparison. */
static void emit_end_test(compilation *c) {
    emitter *e = c->emitter;
    orbit_rule *rule = &c->rule;
    rule->goes_on = emit_binary(e, DO_AT_MOST, complex_norm(e, rule->next_z),
                                squared_setting(e, c->source->bailout));
    if (c->source->converge == 0)
        return;
    const value_id move = complex_norm(e, complex_difference(e, rule->next_z, rule->z));
    rule->goes_on =
        emit_and(e, rule->goes_on,
                 emit_binary(e, DO_AT_MOST, squared_setting(e, c->source->converge), move));
}

static bool check_parameters_are_used(const compilation *c) {
    for (uint32_t i = 0; i < c->parameters.count; i++) {
        const char *name = c->parameters.names[i].name;
        if (!mentions(&c->steps, name) && !mentions(&c->start, name))
            return REFUSE(c->why, "--param gives %s a value, but the formula has no %s", name,
                          name);
    }
    return true;
}

/* Where every pixel would get the same count, this says how to get a picture. It takes the first
 * steps for some c that is no special value. */
static bool check_start(compilation *c) {
    emitter *e = c->emitter;
    if (!mentions(&c->steps, "c") && !mentions(&c->start, "c"))
        return REFUSE(c->why,
                      "the formula has no c, so every pixel would be alike; --start c begins each "
                      "orbit at its pixel%s",
                      c->source->converge > 0
                          ? ""
                          : ", and --converge 1e-6 ends one that settles, as Newton's method does");
    if (c->source->start)
        return true;
    const complex_value zero = setting_pair(e, 0, 0), constant = setting_pair(e, 0.3719, 0.5873);
    for (uint32_t step = 0; step < c->steps.step_count; step++) {
        complex_value next;
        TRY(emit_step(c, step, zero, zero, constant, &next));
        if (!mpfr_number_p(e->constants[next.x]) || !mpfr_number_p(e->constants[next.y]))
            return REFUSE(
                c->why,
                "orbits start at 0, where the formula has a pole, so every pixel would be alike; "
                "give --start a critical point, where the derivative is 0, or try --start 1 or "
                "--start c");
        if (!mpfr_zero_p(e->constants[next.x]) || !mpfr_zero_p(e->constants[next.y]) || e->is_full)
            return true;
    }
    return REFUSE(
        c->why, "orbits start at 0, which the formula leaves fixed, so every pixel would be alike; "
                "give --start a critical point, where the derivative is 0, as pi/2 is for "
                "c*sin(z), or try --start c");
}

static bool may_be_folded(const compilation *c, complex_value start) {
    const formula_source *source = c->source;
    const bool starts_at_zero =
        is_always_zero(c->emitter, start.x) && is_always_zero(c->emitter, start.y);
    return !source->must_be_general && source->converge == 0 && c->settings.inversion[0] == 0 &&
           (source->is_julia || starts_at_zero);
}

/* `text` is an expression, or for some names statements that only give the next z. */
static bool compile_ours(compilation *c, const char *text, formula *f, bool *is_folded) {
    emitter *e = c->emitter;
    complex_value start;
    TRY(emit_start(c, &start));
    const complex_value first_z = complex_select(e, emit_input(e, IN_IS_JULIA), c->pixel, start);
    if (is_fractint_text(text)) {
        scope names = {0};
        set_in_scope(&names, "c", c->c);
        set_in_scope(&names, "z", first_z);
        TRY(parse_fractint_formula(e, text, &names, &c->settings, &c->rule, c->why));
    } else {
        TRY(parse_expression("--formula", text, strlen(text), MAX_STEPS, &c->steps, c->why));
        TRY(emit_steps(c, first_z));
        *is_folded = may_be_folded(c, start) && respell_as_folded_power(e, &c->steps, f);
        TRY(*is_folded || c->source->is_julia || check_start(c));
    }
    emit_end_test(c);
    return check_parameters_are_used(c) && buffer_is_whole(&e->formula->numbers, c->why);
}

/* ---- Both ---- */

static bool is_within_limits(const compilation *c) {
    TRY(buffer_is_whole(&c->emitter->formula->numbers, c->why));
    return !c->emitter->is_full ||
           REFUSE(c->why, "--formula needs more than the limit of %d operations on real numbers",
                  MAX_INSTRUCTIONS);
}

static uint32_t test_bits_of(const emitter *e) {
    const general_formula *f = e->formula;
    mpfr_exp_t least = 0;
    for (const instruction *made = f->instructions; made < f->instructions + f->instruction_count;
         made++) {
        if ((made->opcode != DO_LESS && made->opcode != DO_AT_MOST) ||
            made->variance != VARIES_BY_STEP)
            continue;
        for (const value_id *side = made->operands; side < made->operands + 2; side++)
            if (is_constant(e, *side) && mpfr_regular_p(e->constants[*side]))
                least = MIN(least, mpfr_get_exp(e->constants[*side]));
    }
    return (uint32_t)-least;
}

static bool finish_general(compilation *c, const char *text, formula *f) {
    emitter *e = c->emitter;
    general_formula *made = e->formula;
    set_next(e, made->variables[RUNNING_VARIABLE].now, c->rule.goes_on);
    made->ending = emit_ending(e, &c->rule);
    emit_palette_index(e, &c->rule, &c->settings);
    TRY(is_within_limits(c));
    TRY(make_routine(e, false, false, c->why) && make_routine(e, false, true, c->why));
    if (!made->routines[0][0].code.size)
        return REFUSE(c->why,
                      "--formula carries more than the limit of %d real numbers from step to step",
                      MAX_LIVE_VARIABLES);
    made->test_bits = test_bits_of(e);
    made->plain_instructions = made->instruction_count;
    made->plain_variables = made->variable_count;
    /* A formula that is too long to differentiate can still be drawn. */
    const value_id across = emit_derivative(e, input_point(e, IN_ACROSS_X), made->ending.measure);
    emit_distance(e, across, emit_derivative(e, input_point(e, IN_DOWN_X), made->ending.measure));
    TRY(buffer_is_whole(&made->numbers, c->why));
    TRY(e->is_full ||
        (make_routine(e, true, false, c->why) && make_routine(e, true, true, c->why)));
    general_formula_hold(made);
    *f = (formula){.general = made, .step_count = 1, .steps = {{.degree = 2, .scale = 1}}};
    format_text(f->text, sizeof f->text, "%s", text);
    return true;
}

static bool compile(compilation *c, const char *text, formula *f) {
    const bool is_fractint = is_fractint_text(c->source->text);
    bool is_folded = false;
    TRY(open_compilation(c, is_fractint));
    TRY(is_fractint ? compile_fractint(c) : compile_ours(c, text, f, &is_folded));
    return is_folded || finish_general(c, is_fractint ? text : c->source->text, f);
}

static void close_compilation(compilation *c) {
    emitter_destroy(c->emitter);
    free(c);
}

bool compile_formula(const formula_source *source, formula *f, failure *why) {
    const named_formula *named = find_named_formula(source->text);
    char expanded[MAX_PATTERN_LENGTH];
    if (source->power != 2 && !(named && strchr(named->pattern, 'N')))
        return named ? REFUSE(why, "--power does not apply to %s", named->name)
                     : REFUSE(why,
                              "--power goes with a formula's name; write the exponent in the "
                              "formula, as in 'z^%u+c'",
                              source->power);
    const char *text = named ? with_power(named->pattern, source->power, expanded) : source->text;
    const bool is_plain = !source->start && !source->parameters && !source->fractint &&
                          source->converge == 0 && !source->must_be_general;
    if (is_plain && parse_folded_power(text, f))
        return true;
    compilation *c = allocate(1, sizeof *c, why);
    TRY(c);
    c->source = source;
    c->why = why;
    const bool ok = compile(c, text, f);
    close_compilation(c);
    return ok;
}

bool check_formula_text(const char *text, failure *why) {
    if (find_named_formula(text) || parse_folded_power(text, &(formula){0}))
        return true;
    if (*text == '\'')
        return REFUSE(
            why,
            "--formula starts with a quote; in cmd.exe, put it in double quotes, as in \"z^3+c\"");
    if (ends_with(text, ".frm"))
        return REFUSE(
            why, "--formula takes no file; give '%.60s' as the location, with --entry NAME", text);
#define AS_NAME(name, ...) name ", "
    if (!strpbrk(text, "^*/+({") &&
        !(strchr(text, '-') && strchr("zcZC-", *text) && name_length(text) < 2))
        return REFUSE(
            why,
            "--formula takes " FORMULAS(AS_NAME) "or an expression such as 'z^3-z+c', not '%.60s'",
            text);
    compilation *c = allocate(1, sizeof *c, why);
    TRY(c);
    const formula_source source = {.text = text};
    c->source = &source;
    c->why = why;
    const bool ok = is_fractint_text(text) ? open_compilation(c, true) && compile_fractint(c)
                                           : parse_expression("--formula", text, strlen(text),
                                                              MAX_STEPS, &c->steps, why);
    close_compilation(c);
    return ok;
}
