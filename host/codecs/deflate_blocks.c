/* This steps over the codes of RFC 1951 without decoding them, which is several times as fast as
 * inflating. */
#include "codecs/deflate_blocks.h"

#include "base/failure.h"

#include <string.h>

enum { STORED_BLOCK, FIXED_BLOCK, DYNAMIC_BLOCK };
enum { LONGEST_CODE = 15, END_OF_BLOCK = 256, LITERALS = 288, DISTANCES = 32, LENGTH_CODES = 19 };

/* An entry for a code of a block's data has the bits to step over, and says what comes next. */
enum { BITS_MASK = 31, THEN_DISTANCE = 32, THEN_END = 64 };

/* It is indexed by the stream's next bits, under `mask`. */
typedef struct {
    uint32_t mask;
    uint8_t entries[1 << LONGEST_CODE];
} code_table;

typedef struct {
    const uint8_t *bytes;
    size_t at; /* in bits */
} bit_reader;

/* At least 57 of these bits are the stream's. */
static inline uint64_t peek(const bit_reader *r) {
    uint64_t bits = 0;
    memcpy(&bits, r->bytes + r->at / 8, sizeof bits);
    return bits >> r->at % 8;
}

static uint32_t take(bit_reader *r, uint32_t count) {
    const uint32_t value = (uint32_t)peek(r) & ((1U << count) - 1);
    r->at += count;
    return value;
}

/* Codes are stored from their highest bit, so the next one comes of adding 1 in reverse. */
static uint32_t next_code(uint32_t code, uint32_t length) {
    uint32_t bit = 1U << (length - 1);
    for (; code & bit; bit /= 2)
        code ^= bit;
    return code | bit;
}

typedef uint32_t entry_maker(uint32_t symbol, uint32_t length);

static void fill_table(code_table *t, const uint8_t *lengths, uint32_t count, entry_maker *entry) {
    uint32_t longest = 0, code = 0;
    for (uint32_t symbol = 0; symbol < count; symbol++)
        longest = MAX(longest, lengths[symbol]);
    t->mask = (1U << longest) - 1;
    t->entries[0] = 0;
    for (uint32_t length = 1; length <= longest; length++) {
        /* A shorter code is the same whatever bit follows it. */
        const size_t half = (size_t)1 << (length - 1);
        memcpy(t->entries + half, t->entries, half);
        for (uint32_t symbol = 0; symbol < count; symbol++) {
            if (lengths[symbol] != length)
                continue;
            t->entries[code] = (uint8_t)entry(symbol, length);
            code = next_code(code, length);
        }
    }
}

static uint32_t literal_entry(uint32_t symbol, uint32_t length) {
    if (symbol <= END_OF_BLOCK)
        return length | (symbol == END_OF_BLOCK ? THEN_END : 0);
    const uint32_t extra_bits = symbol < 265 || symbol >= 285 ? 0 : (symbol - 261) / 4;
    return (length + extra_bits) | THEN_DISTANCE;
}

static uint32_t distance_entry(uint32_t symbol, uint32_t length) {
    return length + MAX(symbol / 2, 1) - 1;
}

static uint32_t length_code_entry(uint32_t symbol, uint32_t length) {
    return symbol * 8 + length;
}

static void use_fixed_codes(code_table tables[2]) {
    uint8_t lengths[LITERALS];
    for (uint32_t symbol = 0; symbol < LITERALS; symbol++)
        lengths[symbol] = symbol < 144 || symbol >= 280 ? 8 : symbol < 256 ? 9 : 7;
    fill_table(&tables[0], lengths, LITERALS, literal_entry);
    memset(lengths, 5, DISTANCES);
    fill_table(&tables[1], lengths, DISTANCES, distance_entry);
}

static void read_codes(bit_reader *r, code_table tables[2]) {
    static const uint8_t order[LENGTH_CODES] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                11, 4,  12, 3, 13, 2, 14, 1, 15};
    const uint32_t literals = take(r, 5) + 257;
    const uint32_t distances = take(r, 5) + 1;
    const uint32_t length_codes = take(r, 4) + 4;
    uint8_t lengths[LITERALS + DISTANCES] = {0};
    for (uint32_t i = 0; i < length_codes; i++)
        lengths[order[i]] = (uint8_t)take(r, 3);
    fill_table(tables, lengths, LENGTH_CODES, length_code_entry);
    uint8_t latest = 0;
    for (uint32_t i = 0; i < literals + distances;) {
        const uint8_t entry = tables->entries[peek(r) & tables->mask], symbol = entry / 8;
        r->at += entry % 8;
        const uint32_t repeats = symbol < 16    ? 1
                                 : symbol == 16 ? 3 + take(r, 2)
                                 : symbol == 17 ? 3 + take(r, 3)
                                                : 11 + take(r, 7);
        latest = symbol < 16 ? symbol : symbol == 16 ? latest : 0;
        memset(lengths + i, latest, repeats);
        i += repeats;
    }
    fill_table(&tables[0], lengths, literals, literal_entry);
    fill_table(&tables[1], lengths + literals, distances, distance_entry);
}

/* The only branch is at the block's end, as no processor could predict which codes are lengths. */
static void skip_codes(bit_reader *r, const code_table tables[2]) {
    bit_reader own = *r;
    for (uint32_t entry = 0; !(entry & THEN_END);) {
        const uint64_t bits = peek(&own);
        entry = tables[0].entries[bits & tables[0].mask];
        const uint32_t skipped = entry & BITS_MASK;
        const uint32_t distance = tables[1].entries[bits >> skipped & tables[1].mask];
        own.at += skipped + distance * (entry / THEN_DISTANCE % 2);
    }
    *r = own;
}

static void skip_block(bit_reader *r, code_table tables[2]) {
    const uint32_t type = take(r, 2);
    if (type == STORED_BLOCK) {
        r->at = divide_up(r->at, 8) * 8;
        const size_t size = take(r, 16);
        r->at += 16 + 8 * size;
        return;
    }
    if (type == FIXED_BLOCK)
        use_fixed_codes(tables);
    else
        read_codes(r, tables);
    skip_codes(r, tables);
}

size_t reopen_deflate_stream(uint8_t *bytes, size_t size) {
    code_table tables[2];
    bit_reader r = {bytes, 0};
    size_t start = 0;
    memset(bytes + size, 0, REOPENING_ROOM);
    for (bool is_last = false; !is_last;) {
        start = r.at;
        is_last = take(&r, 1);
        skip_block(&r, tables);
    }
    assert(divide_up(r.at, 8) == size);
    bytes[start / 8] &= (uint8_t) ~(1U << start % 8);
    /* An empty stored block is three zero bits, zeros up to a byte, and its size and complement. */
    bytes[r.at / 8] &= (uint8_t)((1U << r.at % 8) - 1);
    size = divide_up(r.at + 3, 8);
    memset(bytes + size + 2, 0xff, 2);
    return size + 4;
}
