#include "interchange/decode.h"

#include "base/text.h"

#include <string.h>

typedef struct {
    const uint8_t *at, *end;
    size_t unit; /* bytes */
    bool is_big_endian;
} decoder;

/* Our formats all start in ASCII, so even with no mark the zero bytes tell the encoding. */
static decoder open_decoder(const uint8_t *bytes, size_t size) {
    decoder d = {bytes, bytes + size, 1, false};
    if (size >= 4 && ((!bytes[0] && !bytes[1]) || (!bytes[2] && !bytes[3])))
        d = (decoder){d.at, d.end, 4, !bytes[0]};
    else if (size >= 2 && (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe)))
        d.unit = 2;
    else if (size >= 2 && (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff)))
        d = (decoder){d.at, d.end, 2, true};
    d.end -= size % d.unit;
    return d;
}

static uint32_t next_unit(decoder *d) {
    uint32_t value = 0;
    for (size_t i = 0; i < d->unit; i++)
        value |= (uint32_t)*d->at++ << 8 * (d->is_big_endian ? d->unit - 1 - i : i);
    return value;
}

static uint32_t next_character(decoder *d) {
    if (d->unit > 1) {
        const uint32_t code = next_unit(d);
        if (code >= 0xd800 && code < 0xdc00 && d->at < d->end)
            return 0x10000 + ((code & 0x3ff) << 10 | (next_unit(d) & 0x3ff));
        return code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? '?' : code;
    }
    char ahead[5] = "";
    memcpy(ahead, d->at, (size_t)MIN(d->end - d->at, 4));
    const size_t length = utf8_length(ahead);
    uint32_t code = *d->at++;
    if (length < 2) /* What is not UTF-8 is Latin-1, where Windows has its dash at 0x96. */
        return code == 0x96 ? '-' : code;
    code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++)
        code = code << 6 | (*d->at++ & 0x3fU);
    return code;
}

static uint32_t plain_character(uint32_t code) {
    if (code == '\t' || code == '\f' || code == 0xa0 || code == 0x202f ||
        (code >= 0x2000 && code <= 0x200a))
        return ' ';
    return code == 0x2212 || (code >= 0x2010 && code <= 0x2013) ? '-' : code;
}

static void append_utf8(buffer *text, uint32_t code) {
    const size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    uint8_t bytes[4] = {(uint8_t)(more ? (0xff80U >> more) | code >> 6 * more : code)};
    for (size_t i = 1; i <= more; i++)
        bytes[i] = (uint8_t)(0x80 | (code >> 6 * (more - i) & 0x3f));
    buffer_append(text, bytes, more + 1);
}

static void end_line(buffer *text) {
    while (text->size && text->data[text->size - 1] == ' ')
        buffer_truncate(text, text->size - 1);
    buffer_append(text, "\n", 1);
}

/* Whether a line goes on with the digits of a number, and does not start another or a name. */
static bool continues_number(const char *line) {
    const size_t digits = strspn(line, "0123456789");
    if (line[digits] == 'e' || line[digits] == 'E')
        return decimal_length(line + digits + 1) > 0;
    return digits && strchr("\n\"',/) ", line[digits]) && !starts_with(line + digits, " {");
}

/* Joins lines in place. */
static void unwrap_numbers(char *text, buffer *joins) {
    enum { LONG_NUMBER = 20 };
    char *out = text;
    size_t digits = 0;
    bool is_comment = false;
    for (const char *in = text; *in; in++) {
        const size_t gap =
            *in == '\n' && digits >= LONG_NUMBER && !is_comment ? 1 + strspn(in + 1, " ") : 0;
        if (gap && continues_number(in + gap)) {
            in += gap - 1;
            buffer_append(joins, &(size_t){(size_t)(out - text)}, sizeof(size_t));
            continue;
        }
        digits = (*in >= '0' && *in <= '9') || *in == '.' ? digits + 1 : 0;
        is_comment = *in != '\n' && (is_comment || *in == ';' || *in == '#');
        *out++ = *in;
    }
    *out = '\0';
}

bool decode_text(const char *bytes, size_t size, buffer *text, buffer *joins, failure *why) {
    enum { DOS_END = 0x1a, BYTE_ORDER_MARK = 0xfeff, ZERO_WIDTH_SPACE = 0x200b };
    decoder d = open_decoder((const uint8_t *)bytes, size);
    uint32_t returns = 0, nuls = 0;
    while (d.at < d.end && !text->lacked_memory) {
        const uint32_t code = plain_character(next_character(&d));
        if (code == DOS_END)
            break;
        if (code && nuls)
            return REFUSE(why, "it is not a text file");
        nuls += !code;
        /* A file that has been converted twice ends its lines with CR CR LF. */
        for (; returns && code != '\r'; returns--)
            if (code != '\n')
                end_line(text);
        returns += code == '\r';
        if (code == '\n')
            end_line(text);
        else if (code && code != '\r' && code != BYTE_ORDER_MARK && code != ZERO_WIDTH_SPACE)
            append_utf8(text, code);
    }
    end_line(text);
    TRY(buffer_is_whole(text, why));
    unwrap_numbers(text->data, joins);
    buffer_truncate(text, strlen(text->data));
    return buffer_is_whole(joins, why);
}
