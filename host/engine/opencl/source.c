#include "engine/opencl/source.h"

#include "base/embedded.h"
#include "base/text.h"

#include <inttypes.h>
#include <string.h>

/* Drivers cannot read embedded files, so #include is resolved here. #line keeps their logs true. */
// NOLINTNEXTLINE(misc-no-recursion)
static void append_source(buffer *source, const char *name, const char *text) {
    static const char include[] = "#include \"";
    buffer_printf(source, text ? "#line 1 \"%s\"\n" : "#error no such file: %s\n", name);
    for (uint32_t line = 1; text && *text; line++) {
        const size_t length = strcspn(text, "\n");
        if (starts_with(text, include)) {
            char included[64];
            const char *start = text + strlen(include);
            format_text(included, sizeof included, "%.*s", (int)strcspn(start, "\""), start);
            append_source(source, included, find_embedded(embedded_kernels, included));
            buffer_printf(source, "#line %u \"%s\"", line + 1, name);
        } else {
            buffer_append(source, text, length);
        }
        buffer_append(source, "\n", 1);
        text += length + (text[length] != '\0');
    }
}

static void append_file(buffer *source, const char *name) {
    if (name)
        append_source(source, name, find_embedded(embedded_kernels, name));
}

void write_program_source(const program_spec *spec, buffer *source) {
    for (size_t i = 0; i < MAX_SWITCHES && spec->switches[i].name; i++)
        buffer_printf(source, "#define %s %" PRIu32 "\n", spec->switches[i].name,
                      spec->switches[i].value);
    append_file(source, spec->files[0]);
    if (*spec->formula)
        append_source(source, "formula", spec->formula);
    if (spec->routine)
        append_source(source, "routine", spec->routine);
    append_file(source, spec->files[1]);
    if (spec->text)
        append_source(source, "generated", spec->text);
}

uint64_t program_identity(const program_spec *spec) {
    uint64_t identity = hash_string(HASH_START, spec->formula);
    identity = hash_string(identity, spec->routine ? spec->routine : "");
    for (size_t i = 0; i < MAX_SWITCHES && spec->switches[i].name; i++)
        identity = hash_bytes(identity, &spec->switches[i].value, sizeof(uint32_t));
    for (size_t i = 0; i < COUNT_OF(spec->files); i++)
        identity = hash_string(identity, spec->files[i] ? spec->files[i] : "");
    return hash_string(identity, spec->text ? spec->text : "");
}

/* The length of a line, including any lines that a backslash joins to it. */
static size_t line_length(const char *text) {
    size_t length = strcspn(text, "\n");
    while (text[length] && length && text[length - 1] == '\\')
        length += 1 + strcspn(text + length + 1, "\n");
    return length;
}

/* The length of the comment, blank or #line directive that `text` starts with, or 0 if it starts
 * with code. */
static size_t blank_length(const char *text) {
    if (text[0] == '/' && text[1] == '*') {
        size_t length = 2;
        while (text[length] && !(text[length] == '*' && text[length + 1] == '/'))
            length++;
        return text[length] ? length + 2 : 0;
    }
    if ((text[0] == '/' && text[1] == '/') || (text[0] == '#' && starts_with(text, "#line ")))
        return line_length(text);
    return *text == ' ' || *text == '\t' || *text == '\n';
}

/* The length of the next piece of code: a quoted literal, which may hold anything, or a backslash
 * and the character after it, or a run of ordinary characters. */
static size_t code_length(const char *text) {
    if (*text == '\\')
        return text[1] ? 2 : 1;
    if (*text != '"' && *text != '\'')
        return 1 + strcspn(text + 1, "/# \t\n\"'\\");
    size_t length = 1;
    while (text[length] && text[length] != *text && text[length] != '\n')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length + (text[length] == *text);
}

uint64_t hash_code(uint64_t hash, const char *source) {
    /* A run of blanks counts as one space, or as one line break if it has any. */
    for (char gap = 0; *source;) {
        const size_t blank = blank_length(source);
        if (blank) {
            gap = *source == '\n' || gap == '\n' ? '\n' : ' ';
            source += blank;
            continue;
        }
        const size_t length = code_length(source);
        hash = hash_bytes(hash, &gap, gap != 0);
        hash = hash_bytes(hash, source, length);
        source += length;
        gap = 0;
    }
    return hash;
}
