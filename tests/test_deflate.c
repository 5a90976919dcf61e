/* Streams from libdeflate, once reopened and joined, inflate to what went in. */
#include "support.h"

#include "codecs/deflate_blocks.h"

#include <libdeflate.h>
#include <zlib.h>

enum { MOST_BYTES = 400000, PARTS = 3 };

/* Noise, few symbols, and copies from near and far, which between them give every kind of block. */
static void fill(uint8_t *bytes, size_t size, uint64_t *seed) {
    for (size_t at = 0; at < size;) {
        const size_t end = at + 1 + random_below(seed, (uint32_t)(size - at));
        const uint32_t symbols = 1U << random_below(seed, 9), copies = random_below(seed, 3);
        while (at < end) {
            const size_t distance = 1 + random_below(seed, 1U << random_below(seed, 16));
            size_t length = random_below(seed, 8) < copies ? random_below(seed, 300) : 0;
            for (; length && distance <= at && at + 1 < end; length--, at++)
                bytes[at] = bytes[at - distance];
            bytes[at++] = (uint8_t)random_below(seed, symbols);
        }
    }
}

static void joined_streams_inflate(void **state) {
    static uint8_t raw[PARTS * MOST_BYTES], packed[2 * sizeof raw], inflated[sizeof raw];
    uint64_t seed = 1;
    uint32_t first_blocks = 0; /* a bit for each type */
    for (int trial = 0; trial < 150; trial++) {
        size_t raw_size = 0, packed_size = 0;
        for (int part = 0; part < PARTS; part++) {
            const size_t size = 1 + random_below(&seed, MOST_BYTES >> random_below(&seed, 15));
            struct libdeflate_compressor *compressor =
                libdeflate_alloc_compressor((int)random_below(&seed, 8));
            fill(raw + raw_size, size, &seed);
            uint8_t *out = packed + packed_size;
            const size_t closed = libdeflate_deflate_compress(compressor, raw + raw_size, size, out,
                                                              2 * MOST_BYTES - REOPENING_ROOM);
            libdeflate_free_compressor(compressor);
            REQUIRE(closed);
            first_blocks |= 1U << (out[0] >> 1 & 3);
            packed_size += reopen_deflate_stream(out, closed);
            raw_size += size;
        }
        packed[packed_size++] = 3; /* an empty last block */
        packed[packed_size++] = 0;
        z_stream stream = {packed, (uInt)packed_size, .next_out = inflated, sizeof inflated};
        assert_int_equal(inflateInit2(&stream, -MAX_WBITS), Z_OK);
        assert_int_equal(inflate(&stream, Z_FINISH), Z_STREAM_END);
        assert_int_equal(stream.total_out, raw_size);
        assert_memory_equal(inflated, raw, raw_size);
        inflateEnd(&stream);
    }
    assert_int_equal(first_blocks, 7);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(joined_streams_inflate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
