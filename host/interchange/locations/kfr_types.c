#include "interchange/locations/kfr_types.h"

#include "fractal/formula_table.h"

static const struct {
    uint32_t type;
    uint16_t least_power, most_power;
    const char *name, *pattern;
} types[] = {
    {0, 2, 16, "Mandelbrot", "z^N+c"},
    {1, 2, 5, "Burning Ship", "abs(z)^N+c"},
    {2, 2, 5, "Buffalo", "abs(z^N)+c"},
    {3, 2, 5, "Celtic", "absre(z^N)+c"},
    {4, 2, 5, "Mandelbar", "conj(z)^N+c"},
    {5, 2, 2, "Mandelbar Celtic", "absre(conj(z)^N)+c"},
    {6, 2, 2, "Perpendicular Mandelbrot", "conj(absre(z))^N+c"},
    {7, 2, 2, "Perpendicular Burning Ship", "conj(absim(z))^N+c"},
    {8, 2, 2, "Perpendicular Celtic", "absre(conj(absre(z))^N)+c"},
    {9, 2, 2, "Perpendicular Buffalo", "absre(conj(absim(z))^N)+c"},
    {10, 3, 3, "Quasi Burning Ship", "conj(absim(absre(z)^N))+c"},
    {11, 3, 3, "Partial, real", "absre(z)^N+c"},
    {12, 3, 3, "Partial, imaginary", "absim(z)^N+c"},
    {13, 3, 3, "Buffalo, imaginary", "absim(z^N)+c"},
    {15, 4, 4, "Partial, imaginary", "absim(z)^N+c"},
    {16, 4, 4, "Partial, real", "absre(z)^N+c"},
    {17, 4, 4, "Partial Mandelbar", "conj(absre(z))^N+c"},
    {18, 4, 4, "Celtic partial, imaginary", "absre(absim(z)^N)+c"},
    {19, 4, 4, "Celtic partial, real", "absre(absre(z)^N)+c"},
    {20, 4, 4, "Celtic partial Mandelbar", "absre(conj(absre(z))^N)+c"},
    {21, 4, 4, "Buffalo, imaginary", "absim(z^N)+c"},
    {22, 4, 4, "Celtic Mandelbar", "absre(conj(z)^N)+c"},
    {27, 5, 5, "Partial, real", "absre(z)^N+c"},
    {28, 5, 5, "Partial Mandelbar", "conj(absre(z))^N+c"},
    {29, 5, 5, "Celtic Mandelbar", "absre(conj(z)^N)+c"},
    {30, 5, 5, "Quasi Burning Ship", "conj(absim(absre(z)^N))+c"},
    {33, 4, 4, "SimonBrot", "(abs(z)*z)^2+c"},
    {54, 2, 2, "Mothbrot 1x1", "abs(z)*z+c"},
    {58, 4, 4, "SimonBrot", "(abs(z)*z)^2+c"},
};

const char *kfr_type_name(double type) {
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (types[i].type == type)
            return types[i].name;
    return "one of its rarer formulas";
}

bool kfr_type_formula(double type, double power, formula *f) {
    char text[MAX_PATTERN_LENGTH];
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (types[i].type == type && power >= types[i].least_power &&
            power <= types[i].most_power && power == floor(power))
            return parse_folded_power(with_power(types[i].pattern, (uint32_t)power, text), f);
    }
    return false;
}

bool find_kfr_type(const formula *f, uint32_t *type) {
    formula other;
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        *type = types[i].type;
        if (kfr_type_formula(*type, formula_degree(f), &other) && are_same_formula(f, &other))
            return true;
    }
    return false;
}
