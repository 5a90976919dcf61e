#include "fractal/fractint/settings.h"

#include "base/text.h"
#include "fractal/fractint/functions.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *key, *value;
    size_t key_length, length;
} setting;

/* Returns false at the end of the text. A word with no `=` has an empty value. */
static bool take_setting(const char **rest, setting *s) {
    const char *at = *rest + strspn(*rest, " ");
    const size_t whole = strcspn(at, " "), key = strcspn(at, "= "), skipped = MIN(key + 1, whole);
    *s = (setting){at, at + skipped, key, whole - skipped};
    *rest = at + whole;
    return whole;
}

static int whole_length(const setting *s) {
    return (int)(s->value + s->length - s->key);
}

static bool has_key(const setting *s, const char *key) {
    return is_name(s->key, s->key_length, key);
}

/* Reads the numbers that slashes separate, and leaves those that are not given. Returns how many
 * there are, or 0 if the value is anything else. */
static size_t read_numbers(const setting *s, double *numbers, size_t most) {
    const char *at = s->value, *end = at + s->length;
    size_t count = 0;
    for (; at < end && count < most; count++) {
        const size_t length = decimal_length(at);
        if ((at + length < end && at[length] != '/') || !(fabs(decimal_value(at)) < 1e15))
            return 0;
        numbers[count] = length ? decimal_value(at) : numbers[count];
        at += length + 1;
    }
    return at >= end ? count : 0;
}

/* Old files write a name as a negative number. Returns the name's place, 0 for any other number, or
 * -1. */
static int read_rule(const setting *s, const char *const *names, const int *codes, int count,
                     double *index) {
    const bool is_number = read_numbers(s, index, 1);
    for (int i = 1; i < count; i++)
        if (is_number ? *index == codes[i] : is_name(s->value, s->length, names[i]))
            return i;
    return is_number && *index >= 0 ? 0 : -1;
}

static bool read_inside(const setting *s, fractint_settings *out) {
    static const char *const names[] = {"",      "maxiter",      "zmag", "bof60",
                                        "bof61", "epsiloncross", "fmod", "atan"};
    static const int codes[] = {0, -1, -59, -60, -61, -100, -103, -104};
    const int rule = read_rule(s, names, codes, COUNT_OF(names), &(double){0});
    out->inside = (inside_rule)MAX(rule, 0);
    return rule >= 0;
}

static bool read_outside(const setting *s, fractint_settings *out) {
    static const char *const names[] = {"",     "iter", "real", "imag", "mult",
                                        "summ", "atan", "fmod", "tdis"};
    static const int codes[] = {0, -1, -2, -3, -4, -5, -6, -7, -8};
    const int rule = read_rule(s, names, codes, COUNT_OF(names), &out->outside_index);
    out->outside = (outside_rule)MAX(rule, 0);
    return rule >= 0;
}

static bool read_functions(const setting *s, fractint_settings *out) {
    const char *at = s->value, *end = at + s->length;
    for (size_t slot = 0; at < end && slot < FUNCTION_SLOTS; slot++) {
        const size_t length = strcspn(at, "/ ");
        if (length && !find_fractint_function(at, length, true))
            return false;
        if (length)
            format_text(out->functions[slot], sizeof out->functions[slot], "%.*s", (int)length, at);
        at += length + 1;
    }
    return at >= end;
}

static bool read_logmap(const setting *s, fractint_settings *out) {
    const int first = lower_case(*s->value);
    out->logmap = first == 'y' ? 1 : first == 'o' ? -1 : 0;
    TRY(first == 'y' || first == 'o' || first == 'n' || read_numbers(s, &out->logmap, 1));
    out->logmap = trunc(out->logmap);
    return true;
}

static bool read_value(const setting *s, fractint_settings *out) {
    double decomp[2] = {0};
    const struct {
        const char *key;
        double *numbers;
        size_t most;
    } numeric[] = {{"reset", &out->reset, 1},
                   {"invert", out->inversion, 3},
                   {"proximity", &out->proximity, 1},
                   {"biomorph", &out->biomorph, 1},
                   {"bailout", &out->bailout, 1},
                   {"potential", out->potential, 3},
                   {"lag", &out->lag, 1}};
    for (size_t i = 0; i < COUNT_OF(numeric); i++)
        if (has_key(s, numeric[i].key))
            return read_numbers(s, numeric[i].numbers, numeric[i].most);
    if (has_key(s, "decomp")) {
        TRY(read_numbers(s, decomp, COUNT_OF(decomp)));
        out->decomp = decomp[0];
        return true;
    }
    if (has_key(s, "ranges")) {
        out->range_count = read_numbers(s, out->ranges, MAX_FRACTINT_RANGES);
        return out->range_count;
    }
    if (has_key(s, "ismand")) {
        out->is_mandelbrot = strchr("yY1", *s->value);
        return strchr("yY1nN0", *s->value);
    }
    return has_key(s, "inside")    ? read_inside(s, out)
           : has_key(s, "outside") ? read_outside(s, out)
           : has_key(s, "logmap")  ? read_logmap(s, out)
                                   : has_key(s, "function") && read_functions(s, out);
}

bool read_fractint_settings(const char *text, fractint_settings *out, failure *why) {
    *out = (fractint_settings){.reset = 2004,
                               .functions = {"sin", "sqr", "sinh", "cosh"},
                               .is_mandelbrot = true,
                               .outside = OUTSIDE_ITER,
                               .proximity = 0.01,
                               .biomorph = -1,
                               .bailout = 100};
    for (setting s; text && take_setting(&text, &s);) {
        char padded[16];
        format_text(padded, sizeof padded, " %.*s ", (int)s.key_length, s.key);
        if (!s.length || s.key_length + 3 > sizeof padded || !contains(FRACTINT_KEYS, padded))
            return REFUSE(why, "--fractint takes KEY=VALUE, not '%.*s'; its keys are%.*s",
                          MIN(whole_length(&s), 60), s.key, (int)sizeof FRACTINT_KEYS - 2,
                          FRACTINT_KEYS);
        if (!read_value(&s, out))
            return REFUSE(why, "--fractint: %.*s has no value '%.*s' in escapade%s",
                          (int)s.key_length, s.key, (int)MIN(s.length, 60), s.value,
                          memchr(s.value, ',', s.length) ? "; put spaces between the words" : "");
    }
    return true;
}

bool needs_index(const fractint_settings *s) {
    return s->inside != INSIDE_NUMBER || s->outside != OUTSIDE_ITER || s->decomp > 0 ||
           s->biomorph >= 0 || s->potential[0] != 0 || s->range_count;
}

static bool gives_key(const char *text, const char *key) {
    for (setting s; take_setting(&text, &s);)
        if (has_key(&s, key))
            return true;
    return false;
}

bool has_coloring_word(const char *text) {
    static const char *const keys[] = {"inside",    "outside", "decomp", "biomorph",
                                       "potential", "logmap",  "ranges"};
    for (size_t i = 0; text && i < COUNT_OF(keys); i++)
        if (gives_key(text, keys[i]))
            return true;
    return false;
}

void merge_fractint_words(const char *given, const char *others, buffer *out) {
    for (setting s; take_setting(&others, &s);) {
        char key[MAX_NAME_LENGTH + 1];
        format_text(key, sizeof key, "%.*s", (int)s.key_length, s.key);
        if (!gives_key(given, key))
            buffer_printf(out, "%.*s ", whole_length(&s), s.key);
    }
    buffer_printf(out, "%s", given);
}
