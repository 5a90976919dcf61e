#include "interchange/locations/xaos_formulas.h"

#include "base/text.h"
#include "fractal/general/cursor.h"

#include <string.h>

#define USUAL "|z|<limit"
#define SWAP "t=z,z=c,c=t"
#define MAGNET_TEST "|z|<10000&&|z-1|>0.04/limit"
#define NEWTON_TEST "|z-t|>1e-6"
#define NEWTON_SEED \
    { "1.0199502202048319698", "0" }
#define NO_SEED \
    { "0", "0" }
#define SQUARE_VIEW \
    { "0", "0", "2.5", "2.5" }
#define MANDEL_VIEW \
    { "-0.75", "0", "2.5", "2.5" }

// clang-format off
static const xaos_formula formulas[] = {
    {"'mandel",    "", "z=z*z+c", USUAL, false, false, NO_SEED, MANDEL_VIEW},
    {"'mandel3",   "", "z=z^3+c", USUAL, false, false, NO_SEED, SQUARE_VIEW},
    {"'mandel4",   "", "z=z^4+c", USUAL, false, false, NO_SEED, SQUARE_VIEW},
    {"'mandel5",   "", "z=z^5+c", USUAL, false, false, NO_SEED, SQUARE_VIEW},
    {"'mandel6",   "", "z=z^6+c", USUAL, false, false, NO_SEED, SQUARE_VIEW},
    {"'mandel9",   "", "z=z^9+c", USUAL, false, false, NO_SEED, SQUARE_VIEW},
    {"'mbar",      "", "z=sqr(conj(z))+c", USUAL, false, false, NO_SEED, {"0", "0", "2.5", "3.5"}},
    {"'newton",    SWAP, "t=z,z=0.66666666*z+0.3333333333/(z*z)+c", NEWTON_TEST, true, false, NEWTON_SEED, SQUARE_VIEW},
    {"'newton4",   SWAP, "t=z,z=0.75*z+0.25/z^3+c", NEWTON_TEST, true, false, NEWTON_SEED, SQUARE_VIEW},
    {"'barnsley",  "", "if(z<0),z=z+1,else,z=z-1,endif,z=z*c", USUAL, true, true, {"-0.6", "1.1"}, SQUARE_VIEW},
    {"'barnsley2", "", "if(imag(z*c)<0),z=z+1,else,z=z-1,endif,z=z*c", USUAL, true, true, {"-0.6", "1.1"}, {"0", "0", "2.5", "5.5"}},
    {"'barnsley3", "", "z=z*z-1+(z<=0)*real(z)*c", USUAL, true, true, {"0", "0.4"}, {"0", "0", "2.5", "3.5"}},
    {"'symbarn",   "", "z=(z+(real(z)<0)*2-1+flip((imag(z)<0)*2-1))*c", "|z|<4*limit", false, true, {"1.3", "1.3"}, {"0", "0", "8", "1"}},
    {"'octo",      SWAP, "t=z,z=z^3+w,w=t+c", "|w|<limit", true, false, NO_SEED, SQUARE_VIEW},
    {"'phoenix",   "", "t=z,z=z*z+real(c)+imag(c)*w,w=t", USUAL, false, true, {"0.56667", "-0.5"}, SQUARE_VIEW},
    {"'magnet",    "", "z=sqr((z*z+c-1)/(2*z+c-2))", MAGNET_TEST, true, false, NO_SEED, {"1.5", "0", "3", "4.4"}},
    {"'magnet2",   "q=(c-1)*(c-2)", "z=sqr((z^3+3*(c-1)*z+q)/(3*z*z+3*(c-2)*z+q+1))", MAGNET_TEST, true, false, NO_SEED, {"1", "0", "3", "3.2"}},
    {"'trice",     "", "z=(z*z+z)/2+c", USUAL, false, false, NO_SEED, {"0", "0", "2.5", "4.5"}},
    {"'catseye",   "", "z=c/z+z/c", "|z|-1e-8<limit", false, false, NO_SEED, {"0", "0", "2.5", "4.5"}},
    {"'mlambda",   SWAP, "z=c*z*(1-z)", USUAL, false, true, {"0.5", "0"}, {"0", "0", "2.5", "5.5"}},
    {"'manowar",   "w=z", "t=z,z=z*z+w+c,w=t", USUAL, false, false, NO_SEED, SQUARE_VIEW},
    {"'spider",    "", "z=z*z+c,c=c/2+z", USUAL, false, false, NO_SEED, {"0", "0", "2.5", "4.5"}},
    {"'beryl",     "", "t=z,z=z+c,c=t*c", "(|z|<9)||(|c|<4*|z|)", false, true, {"1", "0"}, {"-0.6", "0", "2", "2"}},
    {"'user",      "n=1", NULL, USUAL, false, false, NO_SEED, MANDEL_VIEW},
};
// clang-format on

const xaos_formula *find_xaos_formula(span name) {
    for (size_t i = 0; i < COUNT_OF(formulas); i++)
        if (span_is(name, formulas[i].name))
            return &formulas[i];
    return NULL;
}

/* ---- A user's formula ---- */

/* What stands for a name, or opens a function's call; and what takes the place of the ; between
 * its arguments, and of its closing bracket. */
typedef struct {
    const char *name, *opening, *between, *closing;
} translation;

static const translation *find_translation(const char *name, size_t length) {
#define SAME(name) \
    { name, name "(", NULL, ")" }
#define POWER(name) \
    { name, "((", ")^(", "))" }
#define NAME(name, value) \
    { name, value, NULL, NULL }
    static const translation all[] = {
        NAME("z", "z"),
        NAME("c", "c"),
        NAME("p", "p"),
        NAME("n", "n"),
        NAME("e", "e"),
        NAME("i", "(0,1)"),
        NAME("pi", "pi"),
        NAME("pi_2", "(pi/2)"),
        NAME("pi2", "(2*pi)"),
        SAME("sin"),
        SAME("cos"),
        SAME("tan"),
        SAME("asin"),
        SAME("atan"),
        SAME("sinh"),
        SAME("cosh"),
        SAME("tanh"),
        SAME("exp"),
        SAME("log"),
        SAME("sqr"),
        SAME("sqrt"),
        SAME("floor"),
        SAME("ceil"),
        POWER("pow"),
        POWER("powi"),
        POWER("powd"),
        POWER("powdc"),
        {"cot", "cotan(", NULL, ")"},
        {"coth", "cotanh(", NULL, ")"},
        {"acos", "(pi/2-asin(", NULL, "))"},
        {"acot", "atan(1/(", NULL, "))"},
        {"log10", "(log(", NULL, ")/log(10))"},
        {"log2", "(log(", NULL, ")/log(2))"},
        {"logn", "(1/log(", ")*log(", "))"},
        {"inv", "(1/(", NULL, "))"},
        {"re", "real(", NULL, ")"},
        {"im", "imag(", NULL, ")"},
        {"abs", "cabs(", NULL, ")"},
        {"rabs", "abs(real(", NULL, "))"},
    };
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (is_name(name, length, all[i].name))
            return &all[i];
    return NULL;
}

static bool translate(cursor *c, buffer *out);

// NOLINTNEXTLINE(misc-no-recursion)
static bool translate_call(cursor *c, const translation *t, buffer *out) {
    buffer_printf(out, "%s", t->opening);
    if (!t->closing)
        return true;
    TRY(translate(c, out));
    if (t->between) {
        TRY(takes(c, ";") || takes(c, ",") || MISTAKE(c, "a second argument is missing"));
        buffer_printf(out, "%s", t->between);
        TRY(translate(c, out));
    }
    buffer_printf(out, "%s", t->closing);
    return takes(c, ")") || takes(c, "}") || MISTAKE(c, "a closing bracket is missing");
}

static bool translate_name(cursor *c, buffer *out) { // NOLINT(misc-no-recursion)
    const size_t length = name_length(c->at);
    const translation *t = find_translation(c->at, length);
    if (!t)
        return MISTAKE(c, "%.*s is a name that escapade lacks", (int)MIN(length, MAX_NAME_LENGTH),
                       c->at);
    c->at += length;
    TRY(!t->closing || takes(c, "(") || MISTAKE(c, "a function's argument goes in brackets"));
    return translate_call(c, t, out);
}

/* Goes as far as the end of an argument. */
static bool translate(cursor *c, buffer *out) { // NOLINT(misc-no-recursion)
    static const translation bracket = {"", "(", NULL, ")"}, literal = {"", "((", ")+flip(", "))"};
    TRY(go_deeper(c, MAX_NESTING));
    /* Fractint would take a leading minus before a power. */
    buffer_printf(out, "%s", *c->at == '-' ? "0" : "");
    for (bool follows_value = false; !strchr(";,)}", *c->at);) {
        const bool is_operator = strchr("+-*/^", *c->at);
        const size_t copied = is_operator ? 1 : number_length(c);
        buffer_printf(out, "%s%.*s", follows_value && !is_operator ? "*" : "", (int)copied, c->at);
        follows_value = !is_operator;
        c->at += copied;
        if (copied)
            continue;
        TRY(takes(c, "(")        ? translate_call(c, &bracket, out)
            : takes(c, "{")      ? translate_call(c, &literal, out)
            : name_length(c->at) ? translate_name(c, out)
                                 : MISTAKE(c, "a name, a number or a bracket must come"));
    }
    c->depth--;
    return true;
}

/* Appends "z=" and the expression. */
static bool write_user_expression(reading *r, const char *what, span quoted, buffer *out) {
    char text[MAX_FORMULA_LENGTH + 1] = "";
    if (quoted.length > MAX_FORMULA_LENGTH)
        return MALFORMED(r, quoted.start, "%s is longer than the limit of %d characters", what,
                         MAX_FORMULA_LENGTH);
    copy_lower_case(quoted.start, quoted.length, " \n\"\\", text, sizeof text);
    cursor c = {what, text, text, .why = r->why};
    buffer_printf(out, *text ? "z=" : "z=z");
    return (translate(&c, out) && (!*c.at || MISTAKE(&c, "this was never opened"))) ||
           MALFORMED(r, quoted.start, "%s", r->why->message);
}

bool write_xaos_formula(reading *r, const xaos_formula *f, const xaos_choices *choices,
                        buffer *out) {
    static const char *const mappings[XAOS_PLANES] = {"t=pixel",
                                                      "t=1/pixel",
                                                      "t=1/pixel+0.25",
                                                      "t=pixel,t=t/2-t*t/4",
                                                      "t=1/pixel,t=t/2-t*t/4",
                                                      "t=1/pixel+1,t=t/2-t*t/4",
                                                      "t=1/pixel-1.40115"};
    const double *given = choices->is_julia ? choices->seed : choices->perturbation;
    char re[NUMBER_TEXT_SIZE], im[NUMBER_TEXT_SIZE];
    buffer_printf(out, "%s{limit=%.15g,%s,%s(%s,%s),%s,", f->name + 1, choices->limit,
                  mappings[choices->plane],
                  choices->is_julia   ? "z=t,c="
                  : f->starts_at_zero ? "c=t,z="
                                      : "c=t,z=t+",
                  format_number(given[0], re), format_number(given[1], im), f->start);
    if (f->step) {
        buffer_printf(out, ":%s,%s}", f->step, f->test);
        return true;
    }
    if (!choices->user_step.start)
        return MALFORMED(r, NULL, "(formula 'user) needs a (usrform)");
    TRY(write_user_expression(r, "(usrformInit)", choices->user_start, out));
    buffer_printf(out, ":t=z,");
    TRY(write_user_expression(r, "(usrform)", choices->user_step, out));
    buffer_printf(out, ",p=t,n=n+1,%s}", f->test);
    return true;
}
