#include "engine/perturbation/orbit_store.h"

#include "base/cache.h"
#include "base/os/memory.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    BYTES_A_LANDING = 2500, /* with its share of the BLA table, on the host and on the device */
    MOST_POINTS_A_CHUNK = 1 << 14,
    MOST_FORMULA_POINTS = 1 << 10,
    MOST_CACHED_BYTES = 64 << 20,
};

/* In the units of step_cost(). */
#define COSTLY_WORK 4e6
#define ALARMING_WORK 4e8

/* While one buffer of points is being computed, the other is searched for landings. */
typedef struct orbit_source {
    orbit_stream *stream;
    bool is_quadratic;
    landing_finder finder;
    formula_finder formula_finder;
    uint64_t index; /* of the last point that was searched */
    buffer *landings;
    orbit_point *computed, *spare;
    size_t waiting; /* points in `computed` */
    bool has_warned;
    uint64_t most_landings; /* that fit in memory */
    size_t most_points;     /* in a chunk */
    orbit_point *points;
    fold_inputs *folds;
} orbit_source;

floatexp view_radius(const grid *g) {
    double largest = 0;
    for (uint32_t corner = 0; corner < 4; corner++) {
        const point p = grid_corner(g, corner);
        largest = MAX(largest, p.x * p.x + p.y * p.y);
    }
    return make_floatexp(sqrt(largest), 0, g->exponent);
}

/* Enough for any size of image, so that a larger one can use the same orbit. */
static mpfr_prec_t bits_for(const request *req) {
    const grid *g = &req->grid;
    const long spare = req->engine.skipping >= SKIP_ON_FINE_ORBIT ? 120 : 56;
    const long bits = bits_to_resolve(req, grid_pixel_width(g) * MAX(g->width, g->height), 24);
    return (bits + spare + 7) / 8 * 8;
}

/* See landing_rules. A pixel that creeps past a cusp out of step with the orbit needs many. */
static uint64_t regular_landings(const request *req) {
    if (req->engine.no_shortcuts || req->engine.skipping >= SKIP_WHILE_CLOSE)
        return UINT64_MAX;
    return req->engine.skipping == SKIP_ON_FINE_ORBIT ? 4096 : 32;
}

static void forget_orbit(stored_orbit *orbit) {
    if (orbit->source) {
        orbit_stream_destroy(orbit->source->stream);
        free(orbit->source->points);
        free(orbit->source->folds);
    }
    free(orbit->source);
    buffer_free(&orbit->landings);
    *orbit = (stored_orbit){0};
}

static void forget_orbits(orbit_store *store) {
    for (size_t i = 0; i < COUNT_OF(store->orbits); i++)
        forget_orbit(&store->orbits[i]);
}

static void free_one(orbit_store *store) {
    forget_orbits(store);
    request_destroy(store->first);
    buffer_free(&store->table);
}

void orbit_store_free(orbit_store *store) {
    if (store->wider)
        free_one(store->wider);
    free(store->wider);
    free_one(store);
    *store = (orbit_store){0};
}

/* Whether two numbers are equal to as many bits as the view needs. A shallower request holds fewer
 * of the same digits. */
static bool agree(const mpfr_t a, const mpfr_t b, mpfr_prec_t bits) {
    MPFR_DECL_INIT(gap, 32);
    mpfr_sub(gap, a, b, MPFR_RNDN);
    return mpfr_zero_p(gap) || mpfr_get_exp(gap) < -bits;
}

bool orbit_store_is_precise_for(const orbit_store *store, const request *req) {
    return store->bits >= bits_for(req) && store->orbits->landings.size &&
           are_same_formula(&store->first->formula, &req->formula);
}

static bool serves(const orbit_store *store, const request *req) {
    const mpfr_prec_t bits = bits_for(req);
    const request *first = store->first;
    return store->bits >= bits && are_same_formula(&first->formula, &req->formula) &&
           first->is_julia == req->is_julia && first->bailout == req->bailout &&
           regular_landings(first) == regular_landings(req) &&
           agree(first->grid.re, req->grid.re, bits) && agree(first->grid.im, req->grid.im, bits) &&
           agree(first->julia_re, req->julia_re, bits) &&
           agree(first->julia_im, req->julia_im, bits);
}

bool orbit_store_prime(orbit_store *store, const request *req, failure *why) {
    if (serves(store, req))
        return true;
    /* Copy `req` before freeing the store, as it may borrow the numbers of the store's old
     * request. */
    const request *first = request_copy(req, why);
    TRY(first);
    orbit_store_free(store);
    store->first = first;
    store->bits = bits_for(first);
    store->dc_exponent = view_radius(&first->grid).exponent + 1;
    return true;
}

void orbit_store_export(const orbit_store *store, buffer *out) {
    buffer_append(out, &store->bits, sizeof store->bits);
    buffer_append(out, &store->dc_exponent, sizeof store->dc_exponent);
    for (size_t i = 0; i < COUNT_OF(store->orbits); i++) {
        const buffer *landings = &store->orbits[i].landings;
        buffer_append(out, &landings->size, sizeof landings->size);
        buffer_append(out, landings->data, landings->size);
    }
}

static bool take_bytes(const char **bytes, size_t *size, void *out, size_t length) {
    if (*size < length)
        return false;
    memcpy(out, *bytes, length);
    *bytes += length;
    *size -= length;
    return true;
}

static bool read_exported(orbit_store *store, const char *bytes, size_t size, failure *why) {
    bool is_whole = take_bytes(&bytes, &size, &store->bits, sizeof store->bits);
    is_whole =
        is_whole && take_bytes(&bytes, &size, &store->dc_exponent, sizeof store->dc_exponent);
    for (size_t i = 0; is_whole && i < COUNT_OF(store->orbits); i++) {
        buffer *landings = &store->orbits[i].landings;
        size_t length = 0;
        is_whole = take_bytes(&bytes, &size, &length, sizeof length) && length <= size;
        char *room = is_whole ? buffer_extend(landings, length) : NULL;
        TRY(buffer_is_whole(landings, why));
        is_whole = room && take_bytes(&bytes, &size, room, length);
    }
    return is_whole || FAIL(why, ESC_ERROR_DEVICE, "its reference orbit was cut short");
}

bool orbit_store_import(orbit_store *store, const request *req, const char *bytes, size_t size,
                        failure *why) {
    orbit_store_free(store);
    TRY(orbit_store_prime(store, req, why));
    store->has_read_cache = true;
    if (read_exported(store, bytes, size, why))
        return true;
    orbit_store_free(store);
    return false;
}

/* Hashes all that the landings depend on, and returns whether they may be cached. Raise the number
 * after "landings" whenever the way of finding them changes. */
static bool cache_key(const orbit_store *store, uint64_t *key) {
    const request *req = store->first;
    const mpfr_srcptr numbers[] = {req->grid.re, req->grid.im, req->julia_re, req->julia_im};
    buffer text = {0};
    buffer_printf(&text, "landings 2 " ESCAPADE_VERSION " %zu %ld %" PRId64 " %d %a %s",
                  sizeof(landing), (long)store->bits, store->dc_exponent, req->is_julia,
                  req->bailout, req->formula.text);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        buffer_printf(&text, " ");
        write_decimal(&text, numbers[i], (size_t)store->bits / 3 + 20);
    }
    *key = hash_string(HASH_START, buffer_text(&text));
    const bool is_whole = !text.lacked_memory;
    buffer_free(&text);
    return is_whole && !req->engine.no_shortcuts && req->engine.skipping < SKIP_ON_FINE_ORBIT;
}

static void read_cache(orbit_store *store) {
    uint64_t key = 0;
    buffer bytes = {0};
    store->has_read_cache = true;
    if (cache_key(store, &key) && cache_load(CACHE_OF_ORBITS, key, &bytes, &(bool){false}) &&
        !read_exported(store, bytes.data, bytes.size, &(failure){0}))
        forget_orbits(store);
    buffer_free(&bytes);
}

static size_t landing_count(const stored_orbit *orbit) {
    return orbit->landings.size / sizeof(landing);
}

/* Other formulas have neither fixed point nor a quick way to join series. */
static double cost_of(const orbit_store *store) {
    return step_cost(store->bits) + (request_is_quadratic(store->first) ? 0 : 20);
}

static double work_of(const orbit_store *store, const stored_orbit *orbit) {
    const size_t count = landing_count(orbit);
    return count ? (double)landings_of(orbit)[count - 1].index * cost_of(store) : 0;
}

void orbit_store_save(orbit_store *store) {
    uint64_t key = 0;
    double work = 0;
    size_t size = 0;
    for (size_t i = 0; store->has_grown && i < COUNT_OF(store->orbits); i++) {
        work += work_of(store, &store->orbits[i]);
        size += store->orbits[i].landings.size;
    }
    const bool is_worth_it = work > COSTLY_WORK && size < MOST_CACHED_BYTES;
    store->has_grown = false;
    if (!is_worth_it || !cache_key(store, &key))
        return;
    buffer bytes = {0};
    orbit_store_export(store, &bytes);
    if (!bytes.lacked_memory)
        cache_store(CACHE_OF_ORBITS, key, bytes.data, bytes.size, true);
    buffer_free(&bytes);
}

static bool make_room_for_points(orbit_source *s, failure *why) {
    s->most_points = s->is_quadratic ? MOST_POINTS_A_CHUNK : MOST_FORMULA_POINTS;
    TRY(s->points = allocate(2 * s->most_points, sizeof *s->points, why));
    s->computed = s->points;
    s->spare = s->points + s->most_points;
    if (s->is_quadratic)
        return true;
    TRY(s->folds = allocate(2 * s->most_points, sizeof *s->folds, why));
    for (size_t i = 0; i < 2 * s->most_points; i++)
        s->points[i].folds = &s->folds[i];
    return true;
}

/* Starts an orbit from Z_0. Landings that were cached or imported have no precise z to continue
 * from, so they are computed again. */
static bool start_orbit(const orbit_store *store, stored_orbit *orbit, failure *why) {
    const request *req = store->first;
    const uint32_t number = (uint32_t)(orbit - store->orbits), phase = number % CENTRE_ORBIT;
    const landing_rules rules = {number != CENTRE_ORBIT, regular_landings(req), req->bailout,
                                 req->is_julia ? FLOATEXP_ZERO
                                               : (floatexp){1, 0, store->dc_exponent}};
    fold_inputs folds;
    orbit_point first = {.folds = &folds};
    forget_orbit(orbit);
    orbit_source *s = orbit->source = allocate(1, sizeof *s, why);
    TRY(s);
    s->is_quadratic = request_is_quadratic(req);
    s->most_landings = usable_memory() / BYTES_A_LANDING;
    TRY(make_room_for_points(s, why));
    TRY(s->stream = orbit_stream_create(req, store->bits, rules.is_critical, phase, &first, why));
    if (s->is_quadratic)
        finder_start(&s->finder, &req->formula, rules, &first, &orbit->landings);
    else
        formula_finder_start(&s->formula_finder, &req->formula, phase, rules, &first,
                             &orbit->landings);
    return buffer_is_whole(&orbit->landings, why);
}

static void search_waiting_points(void *user) {
    orbit_source *s = user;
    if (s->is_quadratic)
        finder_add(&s->finder, s->computed, s->waiting, s->landings);
    else
        formula_finder_add(&s->formula_finder, s->computed, s->waiting, s->landings);
    s->index += s->waiting;
}

static bool check_size(const orbit_store *store, const stored_orbit *orbit, reporter *watcher,
                       failure *why) {
    const uint64_t index = orbit->source->index;
    if (landing_count(orbit) > MIN(orbit->source->most_landings, MAX_LANDINGS))
        return FAIL(why, ESC_ERROR_MEMORY,
                    "the reference orbit has found no period in %" PRIu64 " iterations, and a "
                    "longer one cannot fit in memory; %s",
                    index,
                    store->first->engine.no_shortcuts ? "leave out --no-shortcuts"
                                                      : "lower --max-iter");
    if (!orbit->source->has_warned && index > 1 << 26 && work_of(store, orbit) > ALARMING_WORK) {
        orbit->source->has_warned = true;
        report(watcher, ESC_LOG_WARNING,
               "the reference orbit has found no period in %" PRIu64 " iterations, and may run "
               "all the way to --max-iter",
               index);
    }
    return true;
}

/* Computes the next chunk of points while the previous chunk is searched for landings. A chunk is
 * long enough to be worth a thread, and goes little beyond what is needed. */
static bool run_chunk(const orbit_store *store, stored_orbit *orbit, failure *why) {
    orbit_source *s = orbit->source;
    const double cost = cost_of(store);
    const double wanted = fmin(fmax((double)s->index / 64, 4096 / cost), 0x1p19 / cost);
    s->landings = &orbit->landings;
    const size_t count =
        stream_points(s->stream, s->spare, (size_t)fmin(ceil(wanted), (double)s->most_points),
                      search_waiting_points, s);
    assert(count || s->waiting);
    orbit_point *searched = s->computed;
    s->computed = s->spare;
    s->spare = searched;
    s->waiting = count;
    return buffer_is_whole(&orbit->landings, why);
}

bool reach_landing(orbit_store *store, stored_orbit *orbit, size_t number, reporter *watcher,
                   failure *why) {
    if (!store->has_read_cache)
        read_cache(store);
    while (number >= landing_count(orbit)) {
        store->has_grown = true;
        if (!(orbit->source ? run_chunk(store, orbit, why) : start_orbit(store, orbit, why))) {
            forget_orbit(orbit); /* so that the store stays good for a later call */
            return false;
        }
        TRY(check_size(store, orbit, watcher, why));
        TRY(report_progress(watcher, (double)orbit->source->waiting, why));
    }
    return true;
}
