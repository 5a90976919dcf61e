#include "engine/strategy/user_strategy.h"

#include "base/os/file.h"
#include "base/text.h"
#include "engine/launch/stage.h"

#include "strategy/user.h"

#include <string.h>

enum { MAX_SOURCE_SIZE = 1 << 20, MOST_SCRATCH_WORDS = 1 << 16, MOST_IDLE_LAUNCHES = 100 };

/* A strategy may take every pixel to the limit before it finishes any, but not many times over.
 * The stage would stop it too, but far later. */
static double most_work_without_result(const kernel_stage *s) {
    return 16.0 * turns_for(s, s->band.args.pixels) * (double)(s->params->max_iter + MAX_BATCH);
}

static bool run_band(kernel_stage *s, failure *why) {
    uint32_t idle_launches = 0;
    double work = 0;
    for (; !band_is_finished(s); s->band.args.is_fresh = false) {
        const band_counters before = s->band.counters;
        const user_args own = {longest_round(s), s->params->width, s->params->height};
        const bool ok = launch_once(s, &own, why);
        if (s->band.counters.finished > s->band.args.pixels)
            return FAIL(why, ESC_ERROR_MISMATCH, "it counts %u finished pixels, of only %u",
                        s->band.counters.finished, s->band.args.pixels);
        TRY(ok);
        const bool has_result = s->band.counters.finished != before.finished;
        idle_launches = has_result || s->band.counters.busy != before.busy ? 0 : idle_launches + 1;
        work = has_result ? 0 : work + s->band.args.budget;
        if (idle_launches > MOST_IDLE_LAUNCHES ||
            (!idle_launches && work > most_work_without_result(s) + 16.0 * s->band.args.budget))
            return FAIL(why, ESC_ERROR_MISMATCH, "it stops finishing pixels after %u of %u",
                        s->band.counters.finished, s->band.args.pixels);
    }
    return true;
}

static saved_table saves(const kernel_stage *s, uint32_t strips) {
    (void)strips;
    return (saved_table){s->plan.vectors * s->orbit_words + SAVED_NUMBERS, s->band.items};
}

const strategy_host user_host = {run_band, saves, sizeof(user_args), false, false};

/* The file's own name, made unlike any of ours. */
static void choose_name(kernel_file *u, const char *path) {
    const char *base = path + folder_length(path);
    format_text(u->name, sizeof u->name, "%.56s%s", is_standard_stream(path) ? "stdin" : base,
                strchr(base, '.') ? "" : ".cl");
    make_printable(u->name, false);
}

/* The compiler's log then gives the user's own name and lines. */
static void append_line_directive(buffer *text, const char *name) {
    buffer_printf(text, "#line 1 \"");
    for (; *name; name++)
        buffer_append(text, strchr("\"\\?", *name) ? "_" : name, 1);
    buffer_printf(text, "\"\n");
}

static bool check_source(const buffer *source, failure *why) {
    if (strlen(buffer_text(source)) != source->size)
        return REFUSE(why, "it is not UTF-8 text");
    return strstr(buffer_text(source), "run_strategy") ||
           REFUSE(why, "it must define run_strategy(); docs/own-strategy.md has an example");
}

/* Old line ends would hide the pragmas, and a copy from a web page has no-break spaces. */
static void normalise_blanks(char *text) {
    for (; *text; text++) {
        if (*text == '\r' && text[1] != '\n')
            *text = '\n';
        else if (starts_with(text, "\xc2\xa0"))
            text[0] = text[1] = ' ';
    }
}

bool read_kernel_file(kernel_file *file, const char *path, failure *why) {
    *file = (kernel_file){0};
    choose_name(file, path);
    if (!read_file(path, MAX_SOURCE_SIZE, &file->source, why) ||
        !check_source(&file->source, why)) {
        prefix_failure(why, "--kernel %s", path);
        return false;
    }
    normalise_blanks(file->source.data);
    return true;
}

#define BLANKS " \t\r"
#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_0123456789"

/* Moves `*at` past `word` and any blanks before it, if that comes next. */
static bool take_word(const char **at, const char *word) {
    const char *start = *at + strspn(*at, BLANKS);
    const size_t length = strlen(word);
    if (strncmp(start, word, length) != 0 ||
        (*word != '#' && strspn(start + length, NAME_CHARACTERS)))
        return false;
    *at = start + length;
    return true;
}

static bool ends_line(const char *at) {
    at += strspn(at, BLANKS);
    return !*at || *at == '\n' || starts_with(at, "//") || starts_with(at, "/*");
}

/* `at` is what follows "#pragma escapade". */
static bool read_pragma(strategy *s, const char *at) {
    if (take_word(&at, "guesses")) {
        s->guesses = true;
        return ends_line(at);
    }
    uint32_t *words = take_word(&at, "scratch_per_item")    ? &s->scratch_per_item
                      : take_word(&at, "scratch_per_pixel") ? &s->scratch_per_pixel
                                                            : NULL;
    at += strspn(at, BLANKS);
    const size_t digits = strspn(at, "0123456789");
    if (!words || !digits || !ends_line(at + digits) || decimal_value(at) > MOST_SCRATCH_WORDS)
        return false;
    *words = (uint32_t)decimal_value(at);
    return true;
}

static bool read_pragmas(strategy *s, const char *text, failure *why) {
    for (uint32_t line = 1; *text; line++) {
        const char *at = text;
        if (take_word(&at, "#") && take_word(&at, "pragma") && take_word(&at, "escapade") &&
            !read_pragma(s, at))
            return REFUSE(
                why,
                "--kernel %s, line %u: #pragma escapade takes guesses, scratch_per_item N "
                "or scratch_per_pixel N, where N is a number of words up to %d",
                s->name, line, MOST_SCRATCH_WORDS);
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
    return true;
}

/* A later define replaces an earlier one of the user's, but none may replace one of ours. */
static bool append_defines(buffer *text, const char *defines, failure *why) {
    buffer own = {0};
    for (const char *at = defines; at && *at; at += *at != '\0') {
        at += strspn(at, BLANKS);
        const int length = (int)strcspn(at, ",\n"), name = (int)strspn(at, NAME_CHARACTERS);
        const int value = at[name] == '=' ? (int)strspn(at + name + 1, NAME_CHARACTERS "+-.") : 0;
        if (!name || strspn(at, "0123456789") || length != (value ? name + 1 + value : name)) {
            buffer_free(&own);
            return REFUSE(
                why,
                "--define takes NAME or NAME=VALUE, where VALUE is a number or a name, not '%.*s'",
                MIN(length, 60), at);
        }
        buffer_printf(
            text,
            "#ifdef %.*s\n#error --define %.*s: escapade has its own use for that name\n#endif\n",
            name, at, name, at);
        buffer_printf(&own, "#undef %.*s\n#define %.*s %.*s\n", name, at, name, at, MAX(value, 1),
                      value ? at + name + 1 : "1");
        at += length;
    }
    buffer_printf(text, "%s", buffer_text(&own));
    text->lacked_memory |= own.lacked_memory;
    buffer_free(&own);
    return true;
}

bool make_user_strategy(user_strategy *u, const kernel_file *file, const char *defines,
                        failure *why) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    const char *text = buffer_text(&file->source);
    text += starts_with(text, byte_order_mark) ? strlen(byte_order_mark) : 0;
    *u = (user_strategy){.strategy = {file->name, .host = &user_host}};
    TRY(read_pragmas(&u->strategy, text, why));
    if (strstr(text, "scratch_words(") && !u->strategy.scratch_per_item &&
        !u->strategy.scratch_per_pixel)
        return REFUSE(why,
                      "--kernel %s calls scratch_words(), but asks for none by #pragma escapade "
                      "scratch_per_item N or scratch_per_pixel N",
                      file->name);
    buffer_printf(&u->text, "#include \"strategy/user.cl\"\n");
    TRY(append_defines(&u->text, defines, why));
    append_line_directive(&u->text, file->name);
    buffer_printf(&u->text, "%s\n\n#include \"strategy/user_end.cl\"\n", text);
    u->strategy.text = u->text.data;
    return buffer_is_whole(&u->text, why);
}
