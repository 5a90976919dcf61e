#include "interchange/locations/opcodes.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

/* A register's contents: base^exponent. */
typedef struct {
    char base[MAX_FORMULA_LENGTH + 1];
    bool is_atom; /* The base needs no brackets. */
    uint32_t exponent;
} term;

/* It fails later, as too long, if it does not fit. */
static void write_term(const term *t, char out[MAX_FORMULA_LENGTH + 1]) {
    if (t->exponent == 1)
        format_text(out, MAX_FORMULA_LENGTH + 1, "%s", t->base);
    else
        format_text(out, MAX_FORMULA_LENGTH + 1, t->is_atom ? "%s^%u" : "(%s)^%u", t->base,
                    t->exponent);
}

static void wrap(term *t, const char *before, const char *after, bool is_atom) {
    char inner[MAX_FORMULA_LENGTH + 1];
    write_term(t, inner);
    format_text(t->base, sizeof t->base, "%s%s%s", before, inner, after);
    t->is_atom = is_atom;
    t->exponent = 1;
}

static void multiply_terms(term *t, const term *by) {
    char factor[MAX_FORMULA_LENGTH + 2] = "*";
    write_term(by, factor + 1);
    if (!strcmp(t->base, by->base))
        t->exponent = MIN(t->exponent + by->exponent, 1000);
    else
        wrap(t, "", factor, false);
}

/* It holds the angle, its cosine and its sine as floats, and a deep place is only there with those.
 */
static point turn_of(double degrees) {
    const float radians = (float)degrees * (float)M_PI / 180;
    return (point){(float)cos((double)radians), (float)sin((double)radians)};
}

static bool read_turn(span word, term *z) {
    double degrees = 0;
    if (!span_starts(word, "rot{") || word.start[word.length - 1] != '}' ||
        !span_number((span){word.start + 4, word.length - 5}, &degrees) || fabs(degrees) > 1e9)
        return false;
    const point turn = turn_of(degrees);
    char factor[320]; /* A float has at most 112 significant digits. */
    format_text(factor, sizeof factor, "(%.120g%+.120gi)*", turn.x, turn.y);
    wrap(z, factor, "", false);
    return true;
}

/* Takes the next word too, where the two are one function of ours. */
static bool read_fold(span word, span *rest, term *z) {
    static const struct {
        const char *first, *second, *opening;
    } folds[] = {{"absx", "absy", "abs("}, {"absy", "absx", "abs("}, {"negx", "negy", "(-"},
                 {"absx", NULL, "absre("}, {"absy", NULL, "absim("}, {"negy", NULL, "conj("},
                 {"negx", NULL, "-conj("}};
    span later = *rest;
    const span next = take_word(&later);
    for (size_t i = 0; i < COUNT_OF(folds); i++) {
        if (!span_is(word, folds[i].first) || (folds[i].second && !span_is(next, folds[i].second)))
            continue;
        *rest = folds[i].second ? later : *rest;
        wrap(z, folds[i].opening, ")", *folds[i].opening != '-');
        return true;
    }
    return false;
}

bool read_opcodes(span opcodes, buffer *out, failure *why) {
    term z = {"z", true, 1}, stored = z;
    span rest = opcodes, word = take_word(&rest);
    for (; word.length && !span_is(word, "add"); word = take_word(&rest)) {
        if (span_is(word, "store"))
            stored = z;
        else if (span_is(word, "sqr"))
            z.exponent = MIN(2 * z.exponent, 1000);
        else if (span_is(word, "mul"))
            multiply_terms(&z, &stored);
        else if (!read_fold(word, &rest, &z) && !read_turn(word, &z))
            return REFUSE(why, "the opcode '%.*s' is one that escapade lacks", SHOWN(word));
    }
    if (!word.length || trimmed(rest).length)
        return REFUSE(why, "the opcodes \"%.*s\" must have one add, at their end", SHOWN(opcodes));
    char text[MAX_FORMULA_LENGTH + 1];
    write_term(&z, text);
    buffer_printf(out, "%s+c", text);
    return true;
}

void append_power_opcodes(buffer *out, uint32_t power) {
    buffer_printf(out, "%s", power & (power - 1) ? "store " : "");
    for (int bit = 30; bit >= 0; bit--)
        if (power >> bit >= 2)
            buffer_printf(out, power >> bit & 1 ? "sqr mul " : "sqr ");
}

static bool write_turn(const formula *f, uint32_t index, buffer *out) {
    MPFR_DECL_INIT(x, 512);
    MPFR_DECL_INIT(y, 512);
    read_constant(x, f, index, 0);
    read_constant(y, f, index, 1);
    const double degrees =
        atan2(f->constants[index].rounded.y, f->constants[index].rounded.x) * 180 / M_PI;
    /* The shortest number that gives the same floats, of the angle or of those a turn away. */
    for (int attempt = 3; attempt < 30; attempt++) {
        char text[NUMBER_TEXT_SIZE];
        format_text(text, sizeof text, "%.*g", attempt / 3,
                    degrees + 360 * ((attempt + 1) % 3 - 1));
        const point turn = turn_of(decimal_value(text));
        if (!mpfr_cmp_d(x, turn.x) && !mpfr_cmp_d(y, turn.y)) {
            buffer_printf(out, "rot{%s} ", text);
            return true;
        }
    }
    return false;
}

typedef struct {
    const formula *formula;
    buffer *out;
} opcode_writer;

static const operation *operation_of(const opcode_writer *w, uint32_t value) {
    return &w->formula->operations[value - 1];
}

static bool is_constant(const opcode_writer *w, uint32_t value) {
    return value && operation_of(w, value)->kind == OP_CONSTANT;
}

static bool write_path(const opcode_writer *w, uint32_t from, uint32_t to, bool keeps_spare);

// NOLINTNEXTLINE(misc-no-recursion)
static bool write_product(const opcode_writer *w, uint32_t from, const operation *op,
                          bool keeps_spare) {
    if (is_constant(w, op->a) || is_constant(w, op->b)) {
        TRY(write_path(w, from, is_constant(w, op->a) ? op->b : op->a, keeps_spare));
        return write_turn(w->formula, operation_of(w, is_constant(w, op->a) ? op->a : op->b)->a,
                          w->out);
    }
    /* One factor must lie on the way to the other. */
    const uint32_t earlier = MIN(op->a, op->b), later = MAX(op->a, op->b);
    TRY(!keeps_spare || earlier == from);
    TRY(write_path(w, from, earlier, keeps_spare));
    buffer_printf(w->out, "store ");
    const bool keeps_earlier = write_path(w, earlier, later, true);
    buffer_printf(w->out, "mul ");
    return keeps_earlier;
}

/* Takes the register from the value `from` to `to`. With `keeps_spare`, the spare one holds `from`
 * and must go on doing so. */
// NOLINTNEXTLINE(misc-no-recursion)
static bool write_path(const opcode_writer *w, uint32_t from, uint32_t to, bool keeps_spare) {
    static const char *const folds[] = {"absx ", "absy ", "negx ", "negy "};
    if (to == from || !to)
        return to == from;
    const operation *op = operation_of(w, to);
    switch ((operation_kind)op->kind) {
    case OP_CONSTANT:
        return false;
    case OP_FOLD:
        TRY(write_path(w, from, op->a, keeps_spare));
        for (size_t i = 0; i < COUNT_OF(folds); i++)
            buffer_printf(w->out, "%s", op->b >> i & 1 ? folds[i] : "");
        return true;
    case OP_POWER:
        TRY(!keeps_spare || op->a == from || !(op->b & (op->b - 1)));
        TRY(write_path(w, from, op->a, keeps_spare));
        append_power_opcodes(w->out, op->b);
        return true;
    case OP_PRODUCT:
        return write_product(w, from, op, keeps_spare);
    }
    return false;
}

bool write_opcodes(const formula *f, uint32_t phase, buffer *out) {
    TRY(write_path(&(opcode_writer){f, out}, 0, f->steps[phase].end, false));
    buffer_printf(out, "add");
    return true;
}
