#include "deep/orbit.h"

#include "base/system.h"

#include <stdlib.h>

/* With its share of the BLA table, on the host and on the device. */
enum { BYTES_A_POINT = 640 };

void orbit_store_free(orbit_store *store) {
    if (store->bits) {
        mpfr_clears(store->re, store->im, store->julia_re, store->julia_im, (mpfr_ptr)NULL);
        precise_free(&store->critical.head);
        precise_free(&store->centre.head);
    }
    buffer_free(&store->critical.points);
    buffer_free(&store->centre.points);
    buffer_free(&store->critical.margins);
    buffer_free(&store->centre.margins);
    *store = (orbit_store){0};
}

/* Equal to as many bits as the view needs: a shallower request holds fewer of the same digits. */
static bool agree(const mpfr_t a, const mpfr_t b, mpfr_prec_t bits) {
    MPFR_DECL_INIT(gap, 32);
    mpfr_sub(gap, a, b, MPFR_RNDN);
    return mpfr_zero_p(gap) || mpfr_get_exp(gap) < -bits;
}

static void keep_copy(mpfr_t copy, const mpfr_t value) {
    mpfr_init2(copy, mpfr_get_prec(value));
    mpfr_set(copy, value, MPFR_RNDN);
}

void orbit_store_prime(orbit_store *store, const request *req) {
    const mpfr_prec_t bits = precise_bits(req);
    if (store->bits >= bits && store->is_julia == req->is_julia && store->bailout == req->bailout &&
        agree(store->re, req->grid.re, bits) && agree(store->im, req->grid.im, bits) &&
        agree(store->julia_re, req->julia_re, bits) && agree(store->julia_im, req->julia_im, bits))
        return;
    orbit_store_free(store);
    store->bits = bits;
    store->is_julia = req->is_julia;
    store->bailout = req->bailout;
    keep_copy(store->re, req->grid.re);
    keep_copy(store->im, req->grid.im);
    keep_copy(store->julia_re, req->julia_re);
    keep_copy(store->julia_im, req->julia_im);
    precise_start(&store->critical.head, req, bits, NULL);
    precise_start(&store->centre.head, req, bits, &(point){0, 0});
}

void orbit_store_export(const orbit_store *store, buffer *out) {
    const buffer *const parts[] = {&store->critical.points, &store->critical.margins,
                                   &store->centre.points, &store->centre.margins};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        buffer_append(out, &parts[i]->size, sizeof parts[i]->size);
        buffer_append(out, parts[i]->data, parts[i]->size);
    }
}

bool orbit_store_import(orbit_store *store, const request *req, const char *bytes, size_t size,
                        failure *why) {
    orbit_store_free(store);
    orbit_store_prime(store, req);
    buffer *const parts[] = {&store->critical.points, &store->critical.margins,
                             &store->centre.points, &store->centre.margins};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        size_t length = SIZE_MAX;
        memcpy(&length, bytes, MIN(sizeof length, size));
        if (size < sizeof length || length > size - sizeof length)
            return FAIL(why, ESC_ERROR_DEVICE, "its reference orbit was cut short");
        buffer_append(parts[i], bytes + sizeof length, length);
        TRY(buffer_is_whole(parts[i], why));
        bytes += sizeof length + length;
        size -= sizeof length + length;
    }
    return true;
}

static double rounded_margin(floatexp z, double bailout) {
    return (z.x * z.x + z.y * z.y) * power_of_two(2 * MIN(z.exponent, 400)) - bailout * bailout;
}

bool is_near_circle(floatexp z, double bailout, double share) {
    return fabs(rounded_margin(z, bailout)) < share * bailout * bailout;
}

static int compare_indices(const void *a, const void *b) {
    const exact_margin *first = a, *second = b;
    return (first->index > second->index) - (first->index < second->index);
}

floatexp orbit_margin(const orbit_span *orbit, size_t n, double bailout) {
    const exact_margin key = {.index = n};
    const exact_margin *exact = NULL;
    if (orbit->margin_count)
        exact = bsearch(&key, orbit->margins, orbit->margin_count, sizeof key, compare_indices);
    return exact ? exact->value : floatexp_real(rounded_margin(orbit->points[n], bailout));
}

static const floatexp *points_of(const stored_orbit *orbit) {
    return (const floatexp *)(const void *)orbit->points.data;
}

/* Makes sure of Z_n, given that Z_(n-1) is there. */
static bool reach(stored_orbit *orbit, size_t n, double bailout, reporter *watcher, failure *why) {
    if (n < orbit->points.size / sizeof(floatexp))
        return true;
    const size_t between_reports = 1 + (1U << 18) / (size_t)mpfr_get_prec(orbit->head.x);
    if (n % between_reports == 0)
        TRY(report_progress(watcher, (double)between_reports, why));
    if (n % 65536 == 0 && n > MIN(physical_memory() / BYTES_A_POINT, MAX_ORBIT_LENGTH))
        return FAIL(why, ESC_ERROR_MEMORY,
                    "the reference orbit has found no period in %zu iterations, and a longer "
                    "one cannot fit in memory; lower --max-iter",
                    n);
    for (; orbit->head_steps < n; orbit->head_steps++)
        precise_step(&orbit->head);
    const floatexp z = floatexp_from_mpfr(orbit->head.x, orbit->head.y);
    buffer_append(&orbit->points, &z, sizeof z);
    if (!orbit->points.lacked_memory && is_near_circle(z, bailout, 0x1p-10)) {
        const exact_margin margin = {n, precise_margin(&orbit->head)};
        buffer_append(&orbit->margins, &margin, sizeof margin);
    }
    if (!orbit->points.lacked_memory && !orbit->margins.lacked_memory)
        return true;
    /* The store stays good for a later call. */
    orbit->points.lacked_memory = orbit->margins.lacked_memory = false;
    buffer_truncate(&orbit->points, n * sizeof z);
    return OUT_OF_MEMORY(why);
}

/* The view's pixels as they travel with an orbit: a disc about it, to first order. */
typedef struct {
    size_t first;    /* the point that it starts from */
    floatexp radius; /* complex, as it turns too */
    floatexp dc;     /* that c adds at each step */
} disc;

/* Follows an orbit until the disc covers the critical point. The view then holds a nucleus of that
 * period, and every pixel can rebase there without losing its place. */
static bool follow(stored_orbit *orbit, const request *req, disc *p, reporter *watcher,
                   orbit_span *span, bool *is_cut_short, failure *why) {
    const floatexp escape = floatexp_real(2 * req->bailout + 2);
    floatexp attraction = FLOATEXP_ONE;
    size_t n = 0, nearest = p->first;
    bool stays_together = p->first > 0;
    for (;; n++) {
        TRY(reach(orbit, n, req->bailout, watcher, why));
        const floatexp z = points_of(orbit)[n], twice_z = floatexp_times(z, 2);
        if (n < p->first)
            continue;
        if (!floatexp_is_less(floatexp_times(p->radius, 3), z) ||
            (n && floatexp_is_less(escape, z)))
            break;
        *is_cut_short |= n == req->max_iter;
        if (n == req->max_iter)
            break;
        /* A critical orbit that is drawn into a cycle, with the whole view still close by, can be
         * cut where it came nearest to 0: all of the view is inside. */
        nearest = floatexp_is_less(z, points_of(orbit)[nearest]) ? n : nearest;
        stays_together &= p->radius.exponent + 12 < z.exponent;
        attraction = floatexp_mul(attraction, twice_z);
        /* A pixel that rebased before a point on the bailout circle could not be placed there. */
        if (orbit->margins.size && is_near_circle(z, req->bailout, 0x1p-20)) {
            nearest = n;
            attraction = FLOATEXP_ONE;
        }
        if (stays_together && attraction.exponent < -40) {
            n = nearest;
            break;
        }
        p->radius = floatexp_add(floatexp_mul(p->radius, twice_z), p->dc);
    }
    *span = (orbit_span){points_of(orbit), n, (const void *)orbit->margins.data,
                         orbit->margins.size / sizeof(exact_margin)};
    return true;
}

bool find_view_orbits(orbit_store *store, const request *req, reporter *watcher, view_orbits *found,
                      failure *why) {
    orbit_store_prime(store, req);
    report_stage(watcher, "computing the reference orbit", (double)req->max_iter);
    *found = (view_orbits){0};
    const floatexp view = make_floatexp(grid_reach(&req->grid) + 1, 0, req->grid.exponent);
    disc p = {1, view, view};
    if (req->is_julia) {
        p = (disc){0, view, FLOATEXP_ZERO};
        TRY(follow(&store->centre, req, &p, watcher, &found->centre, &found->is_cut_short, why));
        found->growth = p.radius.exponent - view.exponent;
        const floatexp arrival = floatexp_add(
            floatexp_abs(p.radius), floatexp_abs(found->centre.points[found->centre.length]));
        p = (disc){1, floatexp_mul(arrival, arrival), FLOATEXP_ZERO};
    }
    const bool ok =
        follow(&store->critical, req, &p, watcher, &found->critical, &found->is_cut_short, why);
    if (!req->is_julia)
        found->growth = p.radius.exponent - view.exponent;
    return ok;
}
