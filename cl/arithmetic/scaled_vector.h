/* A real for each coordinate of a perturbed orbit, with one exponent of any size. perturbed_orbit.h
 * says what the includer must supply. */

/* parts * 2^exponent. The largest part is from 1 to 2, unless all are 0. */
typedef struct {
    vreal parts[COORDINATE_ROOM];
    vreal exponent;
} scaled_vector;

INLINE vreal power_of(vreal exponent) {
    return HIGH(number_power_of_two(number_of(exponent)));
}

INLINE vreal larger_of(vreal a, vreal b) {
    return a > b ? a : b;
}

/* For the bits of a size that is not 0. */
INLINE vreal exponent_in(vword bits) {
    return real_of_whole(bits >> FRACTION_BITS) - EXPONENT_BIAS;
}

/* A NaN has the largest bits of all, and so spreads to every part. */
INLINE void normalise(scaled_vector *v, const constants *given) {
    vword largest = 0;
    EACH_INDEX (i, COORDINATES) {
        const vword size = BITS_OF(magnitude_of(v->parts[i]));
        largest = size > largest ? size : largest;
    }
    const vreal shift = exponent_in(largest), factor = power_of(-shift);
    EACH_INDEX (i, COORDINATES)
        v->parts[i] *= factor;
    v->exponent = largest == 0 ? EVERY_LANE(NO_EXPONENT) : v->exponent + shift;
}

INLINE void add_vector(scaled_vector *sum, const scaled_vector *term, const constants *given) {
    const vreal exponent = larger_of(sum->exponent, term->exponent);
    const vreal of_sum = power_of(sum->exponent - exponent);
    const vreal of_term = power_of(term->exponent - exponent);
    EACH_INDEX (i, COORDINATES)
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult)
        sum->parts[i] = FMA(term->parts[i], of_term, sum->parts[i] * of_sum);
    sum->exponent = exponent;
    normalise(sum, given);
}

/* Moves each part of the error 2^exponent further from 0. */
INLINE void widen(scaled_vector *error, vreal exponent, const constants *given) {
    scaled_vector outwards;
    EACH_INDEX (i, COORDINATES)
        outwards.parts[i] = error->parts[i] < 0 ? EVERY_LANE(-1) : EVERY_LANE(1);
    outwards.exponent = exponent;
    add_vector(error, &outwards, given);
}

INLINE void replace_where(vmask mask, scaled_vector *v, const scaled_vector *with,
                          const constants *given) {
    EACH_INDEX (i, COORDINATES)
        v->parts[i] = mask ? with->parts[i] : v->parts[i];
    v->exponent = mask ? with->exponent : v->exponent;
}
