#include "interchange/locations/par_view.h"

#include "base/text.h"
#include "interchange/locations/matrix.h"

#include <math.h>

static bool read_center_mag(const words *w) {
    reading *r = w->reading;
    double x_mag = 1, degrees = 0, skew = 0;
    TRY(part_number(w, CENTER_MAG, 3, &x_mag));
    TRY(part_number(w, CENTER_MAG, 4, &degrees));
    TRY(part_number(w, CENTER_MAG, 5, &skew));
    const matrix shear = {1 / (x_mag != 0 ? x_mag : 1), tan(skew * M_PI / 180), 0, 1};
    if (!part_of(w, CENTER_MAG, 2).start)
        return MALFORMED(r, w->at[CENTER_MAG], "center-mag= needs x/y/magnification");
    if (set_from(r, OPT_RE, part_of(w, CENTER_MAG, 0), "center-mag=", "") &&
        set_from(r, OPT_IM, part_of(w, CENTER_MAG, 1), "center-mag=", "") &&
        set_radius_from(r, 1, part_of(w, CENTER_MAG, 2), "center-mag=") &&
        set_matrix(r, matrix_product(rotation(-degrees), shear), false))
        return true;
    return MALFORMED(r, w->at[CENTER_MAG], "%s", r->why->message);
}

enum { X_MIN, X_MAX, Y_MIN, Y_MAX, X_THIRD, Y_THIRD, CORNER_COUNT };

/* The bottom edge runs from the third corner to (x max, y min), and the left edge up to (x min, y
 * max). */
static bool set_corners(const words *w, mpfr_t corners[CORNER_COUNT], mpfr_t scratch,
                        size_t digits) {
    static const size_t edges[4][2] = {
        {X_MAX, X_THIRD}, {Y_MIN, Y_THIRD}, {X_MIN, X_THIRD}, {Y_MAX, Y_THIRD}};
    mpfr_sub(scratch, corners[X_MAX], corners[X_MIN], MPFR_RNDN);
    if (!mpfr_regular_p(scratch))
        mpfr_sub(scratch, corners[Y_MAX], corners[Y_MIN], MPFR_RNDN);
    const long exponent = mpfr_regular_p(scratch) ? mpfr_get_exp(scratch) : 0;
    double parts[4];
    for (size_t i = 0; i < 4; i++) {
        mpfr_sub(scratch, corners[edges[i][0]], corners[edges[i][1]], MPFR_RNDN);
        mpfr_mul_2si(scratch, scratch, -exponent, MPFR_RNDN);
        parts[i] = mpfr_get_d(scratch, MPFR_RNDN);
    }
    const double radius =
        fabs(parts[0] * parts[3] - parts[1] * parts[2]) / (2 * hypot(parts[0], parts[1]));
    if (!(radius > 0) || isinf(radius))
        return MALFORMED(w->reading, w->at[CORNERS], "corners= encloses no area");
    mpfr_set_d(scratch, radius, MPFR_RNDN);
    mpfr_mul_2si(scratch, scratch, exponent, MPFR_RNDN);
    bool ok = set_decimal(w->reading, w->at[CORNERS], OPT_RADIUS, scratch, 15);
    for (size_t axis = 0; ok && axis < 2; axis++) {
        mpfr_add(scratch, corners[2 * axis], corners[2 * axis + 1], MPFR_RNDN);
        mpfr_div_2ui(scratch, scratch, 1, MPFR_RNDN);
        ok = set_decimal(w->reading, w->at[CORNERS], axis ? OPT_IM : OPT_RE, scratch, digits);
    }
    /* The screen is taken to be 4:3. */
    const double across = 3 / (8 * radius), up = 1 / (2 * radius);
    return ok &&
           set_matrix(w->reading,
                      (matrix){parts[0] * across, parts[2] * up, parts[1] * across, parts[3] * up},
                      false);
}

static bool read_corners(const words *w) {
    const size_t given = part_of(w, CORNERS, X_THIRD).start ? CORNER_COUNT : X_THIRD;
    size_t digits = 0;
    for (size_t i = 0; i < given; i++) {
        const span part = part_of(w, CORNERS, i);
        if (!part.start || decimal_length(part.start) != part.length)
            return MALFORMED(w->reading, w->at[CORNERS], "corners= needs four or six numbers");
        digits = MAX(digits, MIN(part.length, MAX_DIGITS) + 20);
    }
    mpfr_t corners[CORNER_COUNT + 1];
    for (size_t i = 0; i <= CORNER_COUNT; i++) {
        mpfr_init2(corners[i], (mpfr_prec_t)(4 * digits + 64));
        read_decimal(corners[i], part_of(w, CORNERS,
                                         i < given      ? i
                                         : i == X_THIRD ? X_MIN
                                                        : Y_MIN)
                                     .start);
    }
    const bool ok = set_corners(w, corners, corners[CORNER_COUNT], digits);
    for (size_t i = 0; i <= CORNER_COUNT; i++)
        mpfr_clear(corners[i]);
    return ok;
}

bool read_par_view(const words *w) {
    if (w->at[CENTER_MAG])
        return read_center_mag(w);
    return !w->at[CORNERS] || read_corners(w);
}
