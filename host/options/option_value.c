#include "options/option_value.h"

#include "base/text.h"
#include "fractal/compile.h"
#include "fractal/fractint/parser.h"
#include "options/spelling.h"

#include <math.h>
#include <string.h>

/* Case is ignored, and `_` and `-` stand for each other. */
static bool is_spelled_alike(const char *a, const char *b, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (lower_case(a[i]) != lower_case(b[i]) && !(strchr("-_", a[i]) && strchr("-_", b[i])))
            return false;
    return true;
}

int choice_index(const char *choices, const char *word) {
    const size_t length = strlen(word);
    for (int index = 0;; index++) {
        const size_t choice_length = strcspn(choices, "|");
        if (choice_length == length && is_spelled_alike(choices, word, length))
            return index;
        if (!choices[choice_length])
            return -1;
        choices += choice_length + 1;
    }
}

/* Undoes what pasting from a web page does to numbers, and drops spaces around each part. */
static void append_plain(buffer *out, const char *value) {
    static const char *const lookalikes[][2] = {
        {"\u2212", "-"}, {"\u2013", "-"}, {"\u2010", "-"}, {"\u2011", "-"}, {"\u00d7", "x"},
        {"\u00a0", " "}, {"\t", " "},     {"\r", " "},     {"\n", " "},
    };
    bool owes_space = false;
    buffer_append(out, "", 0);
    while (*value && out->data) {
        char c = *value;
        size_t length = 1;
        for (size_t i = 0; i < COUNT_OF(lookalikes); i++) {
            if (*value == *lookalikes[i][0] && starts_with(value, lookalikes[i][0])) {
                c = *lookalikes[i][1];
                length = strlen(lookalikes[i][0]);
            }
        }
        value += length;
        if (c == ' ') {
            owes_space = out->size && out->data[out->size - 1] != ',';
            continue;
        }
        if (owes_space && c != ',')
            buffer_append(out, " ", 1);
        owes_space = false;
        buffer_append(out, &c, 1);
    }
}

static bool is_in_range(const option_spec *spec, double value) {
    return value >= spec->least && value <= spec->most;
}

static bool is_part_valid(const option_spec *spec, const char *part) {
    if (spec->kind == KIND_DECIMAL)
        return true;
    if (spec->kind == KIND_POSITIVE) {
        const char first_significant = part[strspn(part, "+0.")];
        return first_significant >= '1' && first_significant <= '9';
    }
    const double value = decimal_value(part);
    return is_in_range(spec, value) && (spec->kind == KIND_NUMBER || value == floor(value));
}

static bool are_numbers_valid(option_id id, const char *text) {
    for (size_t left = option_parts(id); left; left--) {
        const size_t length = decimal_length(text);
        if (!length || text[length] != (left > 1 ? ',' : '\0') ||
            !is_part_valid(&option_table[id], text))
            return false;
        text += length + 1;
    }
    return true;
}

static bool is_size_valid(const option_spec *spec, char *text) {
    char *cross = text + strspn(text, "0123456789");
    if (*cross != 'x' && *cross != 'X')
        return false;
    *cross = '\0';
    const bool is_valid = !cross[1 + strspn(cross + 1, "0123456789")] &&
                          is_in_range(spec, decimal_value(text)) &&
                          is_in_range(spec, decimal_value(cross + 1));
    *cross = 'x';
    return is_valid;
}

static bool takes_auto(const option_spec *spec) {
    return spec->kind == KIND_INTEGER && spec->info.fallback &&
           same_word(spec->info.fallback, "auto");
}

uint32_t choice_bits(const char *choices, const char *words) {
    uint32_t bits = 0;
    for (const char *at = words; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        char word[64];
        format_text(word, sizeof word, "%.*s", (int)strcspn(at, ","), at);
        const int index = choice_index(choices, word);
        if (index < 0)
            return 0;
        bits |= 1U << index;
    }
    return bits;
}

static bool is_valid(option_id id, char *text) {
    const option_spec *spec = &option_table[id];
    switch (spec->kind) {
    case KIND_SWITCH:
        return choice_index("false|true", text) >= 0;
    case KIND_SIZE:
        return is_size_valid(spec, text);
    case KIND_CHOICE:
        return choice_index(spec->info.syntax, text) >= 0;
    case KIND_CHOICES:
        return choice_bits(spec->info.syntax, text);
    case KIND_TEXT:
        return *text;
    default:
        return (takes_auto(spec) && same_word(text, "auto")) || are_numbers_valid(id, text);
    }
}

static void describe_accepted(option_id id, char *out, size_t size) {
    const option_spec *spec = &option_table[id];
    const size_t parts = option_parts(id);
    if (parts > 1)
        format_text(out, size, "%s: %zu decimal numbers separated by commas%s", spec->info.syntax,
                    parts, id == OPT_JULIA ? ", or a complex number such as -0.8+0.156i" : "");
    else if (spec->kind == KIND_SWITCH)
        format_text(out, size, "true or false");
    else if (spec->kind == KIND_DECIMAL)
        format_text(out, size, "a decimal number, such as -0.75 or 1.5e-20");
    else if (spec->kind == KIND_POSITIVE)
        format_text(out, size, "a decimal number above 0, such as 1.25 or 1e-20");
    else if (spec->kind == KIND_NUMBER)
        format_text(out, size, "a number from %g to %g", spec->least, spec->most);
    else if (spec->kind == KIND_INTEGER)
        format_text(out, size, "a whole number from %.0f to %.0f%s", spec->least, spec->most,
                    takes_auto(spec) ? ", or auto" : "");
    else if (spec->kind == KIND_SIZE)
        format_text(out, size,
                    "WxH, each from 1 to %.0f, such as 1920x1080, or a name such as 1080p or 4k",
                    spec->most);
    else
        format_text(out, size, "%s", spec->info.syntax);
}

static bool has_decimal_comma(option_id id, const char *text) {
    const option_kind kind = option_table[id].kind;
    size_t parts = 1;
    for (const char *at = text; *at; at++)
        parts += *at == ',';
    return (kind == KIND_DECIMAL || kind == KIND_POSITIVE || kind == KIND_NUMBER) &&
           parts > option_parts(id) && parts <= 2 * option_parts(id) && !strchr(text, '.');
}

bool clean_value(option_id id, const char *value, buffer *clean, failure *why) {
    const option_spec *spec = &option_table[id];
    if (spec->kind == KIND_FORMULA && is_fractint_text(value))
        write_fractint_entry(value, clean);
    else if (spec->kind == KIND_TEXT && id != OPT_PARAM && id != OPT_START && id != OPT_FRACTINT)
        buffer_append(clean, value, strlen(value));
    else
        append_plain(clean, value);
    respell_value(id, clean);
    TRY(buffer_is_whole(clean, why));
    if (spec->kind == KIND_FORMULA)
        return check_formula_text(clean->data, why);
    if (is_valid(id, clean->data))
        return true;
    char accepted[160];
    describe_accepted(id, accepted, sizeof accepted);
    return REFUSE(why, "--%s takes %s, not '%.60s%s'%s", spec->info.name, accepted, value,
                  strlen(value) > 60 ? "..." : "",
                  has_decimal_comma(id, value) ? "; write a point, not a decimal comma" : "");
}
