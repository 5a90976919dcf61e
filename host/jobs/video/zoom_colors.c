#include "jobs/video/zoom_colors.h"

#include <math.h>

/* Each view should span this much of the palette, so that none is all in its dark part. */
#define LOWER_SPAN 0.3
#define WHOLE_SPAN 0.55
/* The least rise in the palette from one knot to the next. */
#define LEAST_RISE 0.02

view_values values_of(const normalisation *measured) {
    const double *q = measured->quantiles;
    return (view_values){q[QUANTILES / 64], q[QUANTILES / 2], q[QUANTILES - QUANTILES / 12]};
}

/* A knot ties a smooth value to a place in the palette. Knots are found from the highest value
 * down, and then reversed. */
typedef struct {
    const look *look;
    value_place knots[MAX_ZOOM_KNOTS];
    uint32_t count;
} descent;

static double place_so_far(const descent *d, double value) {
    if (value >= d->knots[0].value)
        return look_place(d->look, value);
    uint32_t below = 1;
    while (below < d->count && d->knots[below].value > value)
        below++;
    const value_place *upper = &d->knots[below - 1];
    if (below == d->count)
        return upper->place;
    const value_place *lower = &d->knots[below];
    return lower->place +
           (upper->place - lower->place) * (value - lower->value) / (upper->value - lower->value);
}

/* Adds a knot that gives `value` a place no higher than `place`, unless the knots already reach
 * that value. */
static void descend_to(descent *d, double value, double place) {
    const value_place *lowest = &d->knots[d->count - 1];
    if (d->count < MAX_ZOOM_KNOTS && value < lowest->value - 0.5)
        d->knots[d->count++] = (value_place){value, fmin(place, lowest->place - LEAST_RISE)};
}

void normalise_zoom(look *l, const view_values *views, size_t count) {
    normalisation whole = l->normalisation;
    descent d = {l, {{whole.quantiles[0], 0}}, 1};
    /* Where knots would run out, each view has only the one for its low value. */
    const bool has_room = 3 * count < MAX_ZOOM_KNOTS;
    for (const view_values *v = views + count; v-- > views;) {
        if (has_room) {
            descend_to(&d, v->high, 0);
            descend_to(&d, v->median, place_so_far(&d, v->high) - (WHOLE_SPAN - LOWER_SPAN));
        }
        descend_to(
            &d, v->low,
            fmin(place_so_far(&d, v->median) - LOWER_SPAN, place_so_far(&d, v->high) - WHOLE_SPAN));
    }
    /* The corners of the first frame lie lower still. */
    descend_to(&d, d.knots[d.count - 1].value - 1, d.knots[d.count - 1].place - 0.1);
    for (whole.knot_count = 0; whole.knot_count < d.count; whole.knot_count++)
        whole.knots[whole.knot_count] = d.knots[d.count - 1 - whole.knot_count];
    look_normalise(l, &whole);
}

static void add_first_zoom_knot(normalisation *t, double value, double rise) {
    enum { MOST_KNOTS = 512 };
    const value_place *last = t->knot_count ? &t->knots[t->knot_count - 1] : NULL;
    if (t->knot_count < MOST_KNOTS && (!last || value >= last->value + 0.5))
        t->knots[t->knot_count++] = (value_place){value, last ? last->place + rise : 0};
}

void add_first_zoom_knots(normalisation *zoom, const normalisation *here, double octaves,
                          bool is_last) {
    const double octaves_a_trip = 12, *q = here->quantiles;
    zoom->has_only_knots = true;
    if (!zoom->knot_count)
        add_first_zoom_knot(zoom, q[0], 0);
    add_first_zoom_knot(zoom, q[QUANTILES / 2], fmax(octaves, 2) / octaves_a_trip);
    if (!is_last)
        return;
    for (size_t tail = QUANTILES / 4; tail > 2; tail /= 2)
        add_first_zoom_knot(zoom, q[QUANTILES - tail], 0.1);
    /* Beyond those, the place grew as a logarithm. */
    const value_place last = zoom->knots[zoom->knot_count - 1];
    const double gap =
        zoom->knot_count > 1 ? last.value - zoom->knots[zoom->knot_count - 2].value : 1;
    for (int eighths = 1; zoom->knot_count < MAX_ZOOM_KNOTS; eighths++)
        zoom->knots[zoom->knot_count++] = (value_place){
            last.value + gap * (exp2(eighths / 8.0) - 1), last.place + 0.15 * eighths / 8};
}
