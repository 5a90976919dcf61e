#include "fractal/formula_table.h"

#include "base/text.h"
#include "fractal/formula.h"

#define AS_ROW(...) {__VA_ARGS__},
static const named_formula named_formulas[] = {FORMULAS(AS_ROW)};

const named_formula *find_named_formula(const char *name) {
    for (size_t i = 0; i < COUNT_OF(named_formulas); i++)
        if (same_word(named_formulas[i].name, name))
            return &named_formulas[i];
    return NULL;
}

bool has_classic_view(const named_formula *named) {
    return named && named < named_formulas + 3;
}

const char *with_power(const char *pattern, uint32_t power, char out[MAX_PATTERN_LENGTH]) {
    for (size_t length = 0; *pattern && length < MAX_PATTERN_LENGTH; pattern++)
        length += *pattern == 'N'
                      ? format_text(out + length, MAX_PATTERN_LENGTH - length, "%u", power)
                      : format_text(out + length, MAX_PATTERN_LENGTH - length, "%c", *pattern);
    return out;
}

const char *formula_name(const formula *f) {
    char text[MAX_PATTERN_LENGTH];
    formula other;
    for (size_t i = 0; i < COUNT_OF(named_formulas); i++)
        if (parse_folded_power(with_power(named_formulas[i].pattern, f->steps[0].degree, text),
                               &other) &&
            are_same_formula(f, &other))
            return named_formulas[i].name;
    return NULL;
}
