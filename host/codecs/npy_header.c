#include "codecs/npy_header.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NESTING = 16, MAX_ITEM_SIZE = 1 << 20, WORD_SIZE = 32 };

/* Once `has_failed` is set, the text is taken to have ended. */
typedef struct {
    const char *at, *end;
    bool has_failed;
} npy_parser;

static char peek(npy_parser *p) {
    while (p->at < p->end && *p->at && strchr(" \t\r\n", *p->at))
        p->at++;
    return (char)(p->at < p->end && !p->has_failed ? *p->at : '\0');
}

static bool accept(npy_parser *p, const char *token) {
    const size_t length = strlen(token);
    if (!peek(p) || length > (size_t)(p->end - p->at) || memcmp(p->at, token, length) != 0)
        return false;
    p->at += length;
    return true;
}

static void expect(npy_parser *p, const char *token) {
    if (!accept(p, token))
        p->has_failed = true;
}

/* Whether a list, tuple or dictionary goes on. If not, this takes its closing bracket. */
static bool has_item(npy_parser *p, bool is_first, const char *closing) {
    if (!is_first && !accept(p, ",")) {
        expect(p, closing);
        return false;
    }
    return !accept(p, closing) && !p->has_failed;
}

/* Keeps only the start of a long string. Escapes are in no name that we look for. */
static void read_string(npy_parser *p, char word[WORD_SIZE]) {
    const char quote = peek(p) == '"' ? '"' : '\'';
    size_t length = 0;
    expect(p, (char[]){quote, '\0'});
    for (; !p->has_failed && p->at < p->end && *p->at != quote; p->at++) {
        if (length + 1 < WORD_SIZE)
            word[length++] = *p->at;
        if (*p->at == '\\' && p->at + 1 < p->end)
            p->at++;
    }
    word[length] = '\0';
    expect(p, (char[]){quote, '\0'});
}

static uint64_t read_integer(npy_parser *p) {
    uint64_t value = 0;
    p->has_failed |= peek(p) < '0' || peek(p) > '9';
    for (; p->at < p->end && *p->at >= '0' && *p->at <= '9'; p->at++)
        value = MIN(value * 10 + (uint64_t)(*p->at - '0'), UINT32_MAX);
    accept(p, "L"); /* as Python 2 wrote */
    return value;
}

/* Returns the number of elements. */
static uint64_t read_shape(npy_parser *p, uint64_t sides[2], size_t *dimensions) {
    uint64_t product = 1;
    expect(p, "(");
    for (*dimensions = 0; has_item(p, !*dimensions, ")"); ++*dimensions) {
        const uint64_t side = read_integer(p);
        if (*dimensions < 2)
            sides[*dimensions] = side;
        product = MIN(product * side, UINT32_MAX);
    }
    return product;
}

/* A string such as '<u4'. */
static npy_number read_simple_type(npy_parser *p) {
    char word[WORD_SIZE];
    read_string(p, word);
    const char *kind = word + (*word && strchr("<>|=", *word));
    /* An array of objects is a pickle, with no fixed layout. */
    if (!*kind || !strchr("biufcmMSaUV", *kind)) {
        p->has_failed = true;
        return (npy_number){0};
    }
    const size_t units = MIN(strtoul(kind + 1, NULL, 10), MAX_ITEM_SIZE);
    return (npy_number){0, *kind == 'U' ? 4 * units : units, *kind, *word == '>'};
}

/* A name, or a title and a name. */
static void read_name(npy_parser *p, char name[WORD_SIZE]) {
    const bool has_title = accept(p, "(");
    read_string(p, name);
    if (has_title) {
        expect(p, ",");
        read_string(p, name);
        expect(p, ")");
    }
}

/* A simple type, or a list of (name, type) and (name, type, shape). */
// NOLINTNEXTLINE(misc-no-recursion): MAX_NESTING bounds it.
static npy_number read_type(npy_parser *p, size_t depth, const char *const *names,
                            npy_number *named) {
    if (!accept(p, "["))
        return read_simple_type(p);
    npy_number record = {.kind = 'V'};
    p->has_failed |= depth == MAX_NESTING;
    for (bool is_first = true; has_item(p, is_first, "]"); is_first = false) {
        char name[WORD_SIZE];
        uint64_t elements = 1;
        expect(p, "(");
        read_name(p, name);
        expect(p, ",");
        npy_number part = read_type(p, depth + 1, NULL, NULL);
        if (has_item(p, false, ")")) {
            elements = read_shape(p, (uint64_t[2]){0}, &(size_t){0});
            p->has_failed |= has_item(p, false, ")");
        }
        part.at = record.size;
        if (elements != 1)
            part.kind = 'V';
        for (size_t i = 0; names && names[i]; i++)
            if (!strcmp(name, names[i]))
                named[i] = part;
        p->has_failed |= record.size + part.size * elements > MAX_ITEM_SIZE;
        record.size = MIN(record.size + part.size * elements, MAX_ITEM_SIZE);
    }
    return record;
}

static bool read_dictionary(npy_parser *p, const char *const *names, npy_header *out) {
    bool has_type = false, has_shape = false;
    expect(p, "{");
    for (bool is_first = true; has_item(p, is_first, "}"); is_first = false) {
        char key[WORD_SIZE];
        read_string(p, key);
        expect(p, ":");
        if (!strcmp(key, "descr")) {
            const npy_number item = read_type(p, 0, names, out->named);
            out->item_size = item.size;
            out->plain = item.kind == 'V' ? (npy_number){0} : item;
            has_type = true;
        } else if (!strcmp(key, "shape")) {
            read_shape(p, out->shape, &out->dimensions);
            has_shape = true;
        } else if (!strcmp(key, "fortran_order")) {
            out->is_by_columns = accept(p, "True");
            if (!out->is_by_columns)
                expect(p, "False");
        } else {
            p->has_failed = true;
        }
    }
    return has_type && has_shape && !p->has_failed;
}

bool parse_npy_header(const uint8_t *bytes, size_t size, const char *const *names, npy_header *out,
                      failure *why) {
    static const char magic[] = "\x93NUMPY";
    *out = (npy_header){0};
    if (size < 12 || memcmp(bytes, magic, strlen(magic)) != 0)
        return REFUSE(why, "it is not a NumPy .npy file; `escapade render --field` makes one");
    if (bytes[6] < 1 || bytes[6] > 3)
        return REFUSE(why, "it is a .npy file of unknown version %u", bytes[6]);
    const size_t start = bytes[6] == 1 ? 10 : 12;
    uint32_t length = 0;
    memcpy(&length, bytes + 8, start - 8);
    if (length > size - start)
        return REFUSE(why, "it is truncated within its header");
    out->data = bytes + start + length;
    out->data_size = size - start - length;
    npy_parser p = {(const char *)bytes + start, (const char *)out->data, false};
    return read_dictionary(&p, names, out) ||
           REFUSE(why, "its header is damaged, or describes Python objects, so it is not a field");
}
