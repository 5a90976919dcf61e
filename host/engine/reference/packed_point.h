/* Points to and from the bits that a plain floating-point arithmetic holds them in. */
#pragma once

#include "engine/reference/arithmetic.h"

static inline uint64_t pack_parts(uint32_t word_bits, double high, double low) {
    const float parts[] = {(float)high, (float)low};
    uint32_t halves[2];
    uint64_t whole = 0;
    memcpy(halves, parts, sizeof halves);
    memcpy(&whole, &high, sizeof whole);
    return word_bits == 64 ? whole : (uint64_t)halves[1] << 32 | halves[0];
}

/* The high part, and the low one. */
static inline point unpack_parts(uint32_t word_bits, uint64_t bits) {
    const uint32_t halves[] = {(uint32_t)bits, (uint32_t)(bits >> 32)};
    float parts[2];
    double whole = 0;
    memcpy(parts, halves, sizeof parts);
    memcpy(&whole, &bits, sizeof whole);
    return word_bits == 64 ? (point){whole, 0} : (point){parts[0], parts[1]};
}

static inline uint64_t pack_real(const arithmetic *a, double value) {
    const bool has_low = a->has_pairs && fabs(value) < 0x1p127;
    return pack_parts(a->word_bits, value, has_low ? value - (float)value : 0);
}

static inline double unpack_real(const arithmetic *a, uint64_t bits) {
    const point parts = unpack_parts(a->word_bits, bits);
    return a->has_pairs && isfinite(parts.x) ? parts.x + parts.y : parts.x;
}

static inline packed_point pack_point(const arithmetic *a, point z) {
    return (packed_point){pack_real(a, z.x), pack_real(a, z.y)};
}

static inline point unpack_point(const arithmetic *a, packed_point z) {
    return (point){unpack_real(a, z.x), unpack_real(a, z.y)};
}
