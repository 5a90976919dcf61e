/* What a reference and a kernel are both given, and what they both produce. */
#pragma once

#include "base/reporter.h"
#include "scene/scene.h"

/* A field file's record. */
typedef struct {
    uint32_t count;
    float offset;
} sample;

typedef struct {
    sample *samples;
    float *distances; /* NULL unless the problem asks for them */
} field;

static inline field field_from(field f, size_t pixel) {
    return (field){f.samples + pixel, f.distances ? f.distances + pixel : NULL};
}

/* Call field_free() whether or not this succeeds. */
bool field_allocate(field *f, size_t pixels, bool with_distances, failure *why);
void field_free(field *f);
/* Fills the samples with what no kernel gives, so that a missed write shows. */
void mark_unwritten(field f, size_t pixels);
void field_copy(field to, field from, size_t pixels);

typedef struct {
    uint32_t col, row;
} place;

/* Some pixels: those in `list`, or else rows of `width` from (left, top). */
typedef struct {
    uint32_t left, top, width;
    size_t pixels;
    const place *list;
} band;

static inline place band_place(const band *b, size_t index) {
    if (b->list)
        return b->list[index];
    return (place){b->left + (uint32_t)(index % b->width), b->top + (uint32_t)(index / b->width)};
}

static inline band band_of_rows(uint32_t width, uint32_t top, uint32_t rows) {
    return (band){.top = top, .width = width, .pixels = (size_t)width * rows};
}

typedef struct {
    sample sample;
    float distance;
    bool is_periodic; /* Its orbit repeated exactly, which proves that it never escapes. */
    uint64_t work;    /* roughly what it took, in plain steps */
} pixel_result;

/* An orbit at z_n, as a deep arithmetic leaves it. */
typedef struct {
    uint32_t n;
    point z, derivative;
} handover;

typedef struct problem problem;

/* The definition of one pixel, from its start if `from` is NULL. It gives up, with any result, if
 * `watcher` is cancelled. */
typedef pixel_result (*reference_function)(const problem *p, place pixel, const handover *from,
                                           reporter *watcher);

/* A scene, rounded into one arithmetic. */
struct problem {
    /* Set by the caller of an arithmetic's `prepare`: */
    formula_id formula;
    uint32_t power, max_iter;
    bool has_distance, has_shortcuts;
    bool
        finds_periods; /* The definition stops at an orbit that repeats. Only a probe wants that. */
    /* Set by `prepare`: */
    reference_function reference;
    union {
        f32_view f32;
        f64_view f64;
        fixed_view fixed;
    } view;
    size_t view_size;
    int32_t precision_bits; /* a rounding errs by 2^-this, in numbers near 1 */
    /* Set by a deep arithmetic's `build`. `view` is then for the kernel that finishes its orbits.
     */
    union {
        deep32_view deep32;
        deep64_view deep64;
    } deep;
    size_t deep_size;
    reference_function finish;
    buffer table;
    /* What a kernel may do without changing any count: */
    bool allows_unchecked, allows_halving, allows_cycles, allows_mirror;
};

static inline void problem_free(problem *p) {
    buffer_free(&p->table);
}
