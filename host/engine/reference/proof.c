#include "engine/reference/proof.h"

#include <math.h>

/* A float holds the place of any square's centre exactly, up to this many pixels a side. */
enum { LONGEST_SIDE = 1 << 22 };
/* With more, the roundings of a step could not simply be added. */
enum { MOST_PRODUCTS = 1 << 10 };

/* A bound on a rounding's relative error, as in cl/arithmetic/enclosure.cl. */
static double step_rounding(const arithmetic *a) {
    return a->has_pairs ? 0x1p-44 : a->word_bits == 64 ? 0x1p-53 : 0x1p-24;
}

/* From a pixel's centre to its furthest corner. */
static double pixel_radius(const grid *g) {
    const double longer = fmax(hypot(g->across.x + g->down.x, g->across.y + g->down.y),
                               hypot(g->across.x - g->down.x, g->across.y - g->down.y));
    return scalbln(longer / 2, g->exponent);
}

/* One more than the roundings whose relative errors add up in the formula's product. */
static double products_in(const formula *f) {
    double roundings[MAX_OPERATIONS + 1] = {0};
    for (uint32_t i = 0; i < f->steps->end; i++) {
        const operation *op = &f->operations[i];
        switch ((operation_kind)op->kind) {
        case OP_CONSTANT:
            roundings[i + 1] = 1;
            break;
        case OP_FOLD:
            roundings[i + 1] = roundings[op->a];
            break;
        case OP_POWER:
            roundings[i + 1] = op->b * (roundings[op->a] + 1) - 1;
            break;
        case OP_PRODUCT:
            roundings[i + 1] = roundings[op->a] + roundings[op->b] + 1;
            break;
        }
    }
    return roundings[f->steps->end] + 1;
}

bool add_proof(const request *req, uint32_t least_square, kernel_params *p, failure *why) {
    const grid *g = &req->grid;
    const bool is_deep = p->arithmetic->deep.build;
    const arithmetic *a = is_deep ? find_arithmetic(p->arithmetic->deep.finisher) : p->arithmetic;
    /* Squares overhang the picture's edge. */
    const double radius = pixel_radius(g), overhang = 4 * radius * (1 << LARGEST_SQUARE);
    const double modulus = grid_modulus(g) + overhang,
                 reach = scalbln(grid_reach(g), g->exponent) + overhang;
    const double misplacement = 4 * step_rounding(a) * (modulus + 4 * reach);
    if (!p->has_shortcuts || is_fixed_point(a) || p->routine || req->formula.step_count > 1 ||
        products_in(&req->formula) > MOST_PRODUCTS || g->jitter || req->points.are_given ||
        MAX(g->width, g->height) > LONGEST_SIDE || g->shift.x != 0 || g->shift.y != 0 ||
        !(misplacement < radius) || !(radius > 0x1p-50))
        return true;
    request bare = *req;
    bare.channels = channels_for_limit(0, req->max_iter);
    TRY(p->proof = allocate(1, sizeof *p->proof, why));
    TRY(validate_params(a, &bare, p->proof, why));
    p->proof->channels = 0;
    p->proof->has_derivative = true;
    p->proof->allows_unchecked = true;
    p->proof->allows_halving = false;
    p->proof->least_square = least_square;
    p->proof->pixel_radius = radius;
    /* A deep arithmetic rounds in another way, which moves a pixel by far less than its width. */
    p->proof->misplacement = misplacement + (is_deep ? 2 * radius : 0);
    p->proof->largest_c = req->is_julia ? request_largest_c(req) : modulus;
    return true;
}

#define SCALE_VIEW(view, real)                                            \
    do {                                                                  \
        for (size_t part = 0; part < 2; part++) {                         \
            (view).across_x[part] *= (real)side;                          \
            (view).across_y[part] *= (real)side;                          \
            (view).down_x[part] *= (real)side;                            \
            (view).down_y[part] *= (real)side;                            \
        }                                                                 \
        (view).middle_col = (real)(((view).middle_col - first.x) / side); \
        (view).middle_row = (real)(((view).middle_row - first.y) / side); \
        (view).pixel_size = (real)radius;                                 \
        (view).rounding = (real)rounding;                                 \
        (view).scale = (real)scale;                                       \
        (view).products = (real)products;                                 \
    } while (0)

plain_view view_of_squares(const kernel_params *proof, const region *band, uint32_t shift) {
    const double side = 1 << shift;
    const point first = {band->left + (side - 1) / 2, band->top + (side - 1) / 2};
    const double radius = ((side - 1) * proof->pixel_radius + proof->misplacement) * (1 + 0x1p-20);
    const double real_rounding = proof->arithmetic->word_bits == 64 ? 0x1p-53 : 0x1p-24;
    /* The last term covers numbers that a device flushes to zero. */
    const double rounding = 5 * step_rounding(proof->arithmetic) * proof->largest_c +
                            4 * real_rounding * radius + 0x1p-100;
    const formula *f = &proof->formula;
    const double products = products_in(f);
    const double scale =
        f->steps->scale * (f->constant_count ? 1 + 4 * products * real_rounding : 1);
    plain_view scaled = proof->view;
    if (proof->arithmetic->word_bits == 64)
        SCALE_VIEW(scaled.f64, double);
    else
        SCALE_VIEW(scaled.f32, float);
    return scaled;
}
