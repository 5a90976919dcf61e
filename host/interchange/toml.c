#include "interchange/toml.h"

#include "base/text.h"

#include <string.h>

enum { MAX_KEY_SIZE = 1024 };

typedef struct {
    reading *reading;
    const char *at;
    buffer key, value;
} toml_parser;

static void skip(toml_parser *p, const char *characters) {
    p->at += strspn(p->at, characters);
}

static void skip_comment(toml_parser *p) {
    skip(p, " ");
    p->at += *p->at == '#' ? strcspn(p->at, "\n") : 0;
}

/* A break within a one-line string is not TOML, but is how a wrapped coordinate looks, so it is
 * dropped. Escapes other than those of a line's end matter to no key that we read. */
static bool read_string(toml_parser *p, buffer *out) {
    const char *start = p->at, quote = *p->at;
    const size_t quotes = p->at[1] == quote && p->at[2] == quote ? 3 : 1;
    for (p->at += quotes; *p->at != quote || strncmp(p->at, start, quotes) != 0 ||
                          (quotes == 3 && p->at[3] == quote);
         p->at++) {
        const bool is_escape = quote == '"' && *p->at == '\\' && p->at[1];
        p->at += is_escape;
        if (!*p->at)
            return MALFORMED(p->reading, start, "this string has no closing %c", quote);
        if (*p->at == '\n')
            p->at += strspn(p->at, " \n") - 1;
        else
            buffer_append(out, p->at, 1);
    }
    p->at += quotes;
    return true;
}

static bool read_key(toml_parser *p) {
    for (;; p->at++) {
        skip(p, " ");
        const size_t length =
            strspn(p->at, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-");
        buffer_append(&p->key, p->at, length);
        p->at += length;
        if (!length && *p->at != '"' && *p->at != '\'')
            return MALFORMED(p->reading, p->at, "expected a key");
        if (!length)
            TRY(read_string(p, &p->key));
        if (p->key.size > MAX_KEY_SIZE)
            return MALFORMED(p->reading, p->at, "this key is absurdly long");
        skip(p, " ");
        if (*p->at != '.')
            return buffer_is_whole(&p->key, p->reading->why);
        buffer_append(&p->key, ".", 1);
    }
}

static bool read_brackets(toml_parser *p) {
    const char *start = p->at;
    size_t depth = 0;
    do {
        skip_comment(p);
        if (!*p->at)
            return MALFORMED(p->reading, start, "this %c is never closed", *start);
        if (*p->at == '"' || *p->at == '\'') {
            TRY(read_string(p, &p->value));
            continue;
        }
        depth += *p->at == '[' || *p->at == '{';
        depth -= *p->at == ']' || *p->at == '}';
        buffer_append(&p->value, p->at++, 1);
    } while (depth);
    return true;
}

static bool read_value(toml_parser *p) {
    buffer_truncate(&p->value, 0);
    if (*p->at == '"' || *p->at == '\'')
        return read_string(p, &p->value);
    if (*p->at == '[' || *p->at == '{')
        return read_brackets(p);
    for (; !strchr("#\n", *p->at); p->at++)
        buffer_append(&p->value, p->at, *p->at != '_');
    return p->value.size || MALFORMED(p->reading, p->at, "expected a value");
}

static bool expect(toml_parser *p, const char *token) {
    if (!starts_with(p->at, token))
        return MALFORMED(p->reading, p->at, "expected %s",
                         *token == '\n' ? "the end of the line" : token);
    p->at += strlen(token);
    return true;
}

static bool read_header(toml_parser *p, toml_visitor visitor) {
    const char *start = p->at;
    const bool is_array = p->at[1] == '[';
    p->at += 1 + is_array;
    buffer_truncate(&p->key, 0);
    bool ok = read_key(p);
    ok = ok && expect(p, is_array ? "]]" : "]");
    ok = ok && (!is_array ||
                visitor.visit(visitor.user, span_of(buffer_text(&p->key)), (span){0}, start));
    buffer_append(&p->key, ".", 1);
    return ok;
}

static bool read_pair(toml_parser *p, toml_visitor visitor) {
    const char *start = p->at;
    const size_t table_size = p->key.size;
    bool ok = read_key(p);
    ok = ok && expect(p, "=");
    skip(p, " ");
    ok = ok && read_value(p);
    ok = ok && buffer_is_whole(&p->value, p->reading->why);
    ok = ok && visitor.visit(visitor.user, span_of(buffer_text(&p->key)),
                             trimmed(span_of(buffer_text(&p->value))), start);
    buffer_truncate(&p->key, table_size);
    return ok;
}

bool walk_toml(reading *r, toml_visitor visitor) {
    toml_parser p = {.reading = r, .at = r->text};
    bool ok = true;
    for (skip(&p, " \n"); ok && *p.at; skip(&p, " \n")) {
        ok = *p.at == '#' || (*p.at == '[' ? read_header(&p, visitor) : read_pair(&p, visitor));
        skip_comment(&p);
        ok = ok && expect(&p, "\n");
    }
    buffer_free(&p.key);
    buffer_free(&p.value);
    return ok;
}
