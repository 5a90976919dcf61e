#include "engine/perturbation/orbit_stream.h"

#include "base/os/thread.h"
#include "engine/perturbation/fixed_orbit.h"

#include <stdatomic.h>
#include <stdlib.h>

/* Below this, passing numbers between processors takes longer than a product. */
enum { LEAST_SHARED_BITS = 2400, LEAST_LIMBS = 2, CACHE_LINE = 128 };

typedef enum { PRODUCT_DONE, PRODUCT_WANTED, PRODUCT_TAKEN, CHUNK_OVER } product_state;

struct orbit_stream {
    precise_orbit precise;
    fixed_orbit fixed;
    bool is_fixed; /* `fixed` has the latest z */
    bool is_julia, has_ended;
    mpfr_prec_t bits;
    double bailout;
    floatexp z, derivative; /* by c, or in a Julia set by the first z that can vary */
    bool is_at_critical_point;
    char before[CACHE_LINE];
    _Atomic product_state second_product;
    char after[CACHE_LINE];
};

double step_cost(mpfr_prec_t bits) {
    const double limbs = (double)bits / 512;
    return 1 + limbs * sqrt(limbs);
}

static void set_point(orbit_stream *s, orbit_point *out) {
    out->z = s->z;
    if (!has_exact_margin(s->z, s->bailout))
        return;
    if (s->is_fixed)
        fixed_orbit_to(&s->fixed, &s->precise);
    out->margin = precise_margin(&s->precise);
}

/* What a point's step folds is known only once that step is taken, so the orbit stays one step
 * ahead of the point that it gives. */
static void take_formula_point(orbit_stream *s, orbit_point *out) {
    s->z = floatexp_from_mpfr(s->precise.x, s->precise.y);
    set_point(s, out);
    precise_step(&s->precise);
    *out->folds = s->precise.folds;
}

orbit_stream *orbit_stream_create(const request *req, mpfr_prec_t bits, bool is_critical,
                                  uint32_t phase, orbit_point *first, failure *why) {
    orbit_stream *s = allocate(1, sizeof *s, why);
    if (!s)
        return NULL;
    precise_start(&s->precise, req, bits, is_critical ? NULL : &(point){0, 0});
    s->is_julia = req->is_julia;
    s->bits = bits;
    s->bailout = req->bailout;
    s->z = floatexp_from_mpfr(s->precise.x, s->precise.y);
    s->derivative = FLOATEXP_ONE;
    s->is_at_critical_point = is_critical;
    s->precise.phase = phase;
    if (s->precise.formula) {
        take_formula_point(s, first);
        return s;
    }
    set_point(s, first);
    s->is_fixed = bits <= MOST_FIXED_LIMBS * GMP_NUMB_BITS - FIXED_INTEGER_BITS &&
                  fits_fixed_point(s->z) &&
                  fits_fixed_point(floatexp_from_mpfr(s->precise.cx, s->precise.cy));
    if (s->is_fixed)
        fixed_orbit_from(&s->fixed, &s->precise);
    return s;
}

void orbit_stream_destroy(orbit_stream *s) {
    if (s)
        precise_free(&s->precise);
    free(s);
}

/* An error e in the next z has the effect of moving c by e over the derivative. So a step needs
 * fewer bits by as many as the derivative has. */
static mp_size_t limbs_for_next_step(orbit_stream *s) {
    const floatexp twice_z = {s->z.x, s->z.y, s->z.exponent + 1};
    if (!s->is_at_critical_point)
        s->derivative = floatexp_mul(s->derivative, twice_z);
    /* Beside a large derivative, 1 adds nothing that matters here. */
    if (!s->is_at_critical_point && !s->is_julia && s->derivative.exponent < 64)
        s->derivative = floatexp_add(s->derivative, FLOATEXP_ONE);
    s->is_at_critical_point = false;
    const int64_t bits = s->bits - MIN(MAX(s->derivative.exponent, 0), s->bits);
    return (mp_size_t)MAX(divide_up((uint64_t)bits + FIXED_INTEGER_BITS, GMP_NUMB_BITS),
                          LEAST_LIMBS);
}

static bool take_second_product(orbit_stream *s) {
    product_state wanted = PRODUCT_WANTED;
    if (!atomic_compare_exchange_strong(&s->second_product, &wanted, PRODUCT_TAKEN))
        return false;
    precise_multiply_imaginary(&s->precise);
    atomic_store_explicit(&s->second_product, PRODUCT_DONE, memory_order_release);
    return true;
}

/* Spins, as sleeping would cost more than a product. */
static product_state wait_while(const orbit_stream *s, product_state state) {
    for (uint32_t tries = 1;; tries++) {
        const product_state now = atomic_load_explicit(&s->second_product, memory_order_acquire);
        if (now != state)
            return now;
        if (tries % 16384 == 0)
            yield_processor();
    }
}

/* Whichever thread comes first makes the second product, so a helper that is not running costs
 * nothing. */
static void step_in_mpfr(orbit_stream *s, mpfr_prec_t bits) {
    if (bits != mpfr_get_prec(s->precise.x))
        precise_set_bits(&s->precise, bits);
    if (bits < LEAST_SHARED_BITS) {
        precise_step(&s->precise);
        return;
    }
    atomic_store_explicit(&s->second_product, PRODUCT_WANTED, memory_order_release);
    precise_multiply_real(&s->precise);
    if (!take_second_product(s))
        wait_while(s, PRODUCT_TAKEN);
    precise_end_step(&s->precise);
}

static void take_step(orbit_stream *s) {
    const mp_size_t limbs = limbs_for_next_step(s);
    if (s->is_fixed && !fits_fixed_point(s->z)) {
        fixed_orbit_to(&s->fixed, &s->precise);
        s->is_fixed = false;
    }
    if (s->is_fixed) {
        s->z = fixed_orbit_step(&s->fixed, limbs);
    } else {
        step_in_mpfr(s, limbs * GMP_NUMB_BITS - 1);
        s->z = floatexp_from_mpfr(s->precise.x, s->precise.y);
    }
}

typedef struct {
    orbit_stream *stream;
    orbit_point *out;
    size_t most, count;
    void (*beside)(void *user);
    void *user;
} stream_chunk;

static void produce(stream_chunk *r) {
    orbit_stream *s = r->stream;
    size_t count = 0;
    for (; count < r->most && !s->has_ended; count++) {
        if (s->precise.formula) {
            take_formula_point(s, &r->out[count]);
        } else {
            take_step(s);
            set_point(s, &r->out[count]);
        }
        s->has_ended = s->z.exponent >= 0 && is_far_out(s->z, s->bailout);
    }
    r->count = count;
    atomic_store(&s->second_product, CHUNK_OVER);
}

static void help(orbit_stream *s) {
    for (product_state state = PRODUCT_DONE; state != CHUNK_OVER;) {
        state = wait_while(s, state == PRODUCT_TAKEN ? state : PRODUCT_DONE);
        if (state == PRODUCT_WANTED)
            take_second_product(s);
    }
}

static void run_part(void *user, size_t index) {
    stream_chunk *r = user;
    if (index == 0) {
        produce(r);
        return;
    }
    r->beside(r->user);
    if (r->stream->bits >= LEAST_SHARED_BITS && !r->stream->precise.formula)
        help(r->stream);
}

size_t stream_points(orbit_stream *s, orbit_point *out, size_t most, void (*beside)(void *user),
                     void *user) {
    stream_chunk r = {s, out, most, 0, beside, user};
    atomic_store(&s->second_product, PRODUCT_DONE);
    parallel_for(2, run_part, &r);
    return r.count;
}
