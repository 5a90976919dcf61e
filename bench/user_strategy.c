#include "user_strategy.h"

#include "base/os/file.h"
#include "base/text.h"
#include "engine/launch/stage.h"

#include <string.h>

enum { MAX_SOURCE_SIZE = 1 << 20, SAVED_NUMBERS = 8, MOST_IDLE_LAUNCHES = 100 };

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
        const uint32_t steps = longest_round(s);
        const bool ok = launch_once(s, &steps, why);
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

/* The file's own name, made unlike any of ours. */
static void choose_name(user_strategy *u, const char *path) {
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

static bool wrap_source(user_strategy *u, const buffer *source, failure *why) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    const char *text = buffer_text(source);
    if (strlen(text) != source->size)
        return REFUSE(why, "it is not UTF-8 text");
    if (!strstr(text, "run_strategy"))
        return REFUSE(why, "it must define run_strategy(); docs/own-strategy.md has an example");
    text += starts_with(text, byte_order_mark) ? strlen(byte_order_mark) : 0;
    buffer_printf(&u->text, "#include \"strategy/user.cl\"\n");
    append_line_directive(&u->text, u->name);
    buffer_printf(&u->text, "%s\n\n#include \"runtime/entry.cl\"\n", text);
    return buffer_is_whole(&u->text, why);
}

bool read_user_strategy(user_strategy *u, const char *path, failure *why) {
    static const strategy_host host = {run_band, saves, sizeof(uint32_t), false, false};
    buffer source = {0};
    *u = (user_strategy){0};
    choose_name(u, path);
    bool ok = read_file(path, MAX_SOURCE_SIZE, &source, why);
    ok = ok && wrap_source(u, &source, why);
    buffer_free(&source);
    if (ok)
        u->strategy = (strategy){u->name, NULL, &host, u->text.data};
    else
        prefix_failure(why, "--kernel %s", path);
    return ok;
}

void user_strategy_free(user_strategy *u) {
    buffer_free(&u->text);
}
