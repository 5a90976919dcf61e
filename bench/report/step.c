#include "report/step.h"

#include "base/os/file.h"
#include "base/os/process.h"
#include "base/os/system.h"
#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ARGUMENTS = 40, MOST_LOG_BYTES = 32 << 10 };

const char *outcome_name(step_outcome outcome) {
    static const char *const names[] = {[STEP_OK] = "ok",
                                        [STEP_FAILED] = "failed",
                                        [STEP_CRASHED] = "crashed",
                                        [STEP_TIMED_OUT] = "timed out"};
    return names[outcome];
}

static bool is_in_word(char c) {
    return isalnum((unsigned char)c) || (unsigned char)c > 127;
}

/* The length of the folders of an absolute path that starts here, or 0. A folder's name may hold a
 * space, so the path runs to the last separator before any punctuation. */
static size_t folders_length(const char *at) {
    const bool has_drive =
        isalpha((unsigned char)at[0]) && at[1] == ':' && at[2] && strchr("/\\", at[2]);
    const bool has_root = at[0] && strchr("/\\~", at[0]) && at[1] && !strchr(" */\n", at[1]);
    if (!has_drive && !has_root)
        return 0;
    size_t length = 2 + strcspn(at + 2, ":\"`<>;,\n");
    while (length && !strchr("/\\", at[length - 1]))
        length--;
    return length > 1 ? length : 0;
}

/* The length of the home folder, or of the user's or the machine's name, if that stands here as a
 * word, or 0. */
static size_t name_length(const char *at, const buffer *names) {
    for (size_t i = 0; i < names->size; i += strlen(names->data + i) + 1) {
        const size_t length = strlen(names->data + i);
        if (starts_with(at, names->data + i) && !is_in_word(at[length]))
            return length;
    }
    return 0;
}

/* Appends `text`, without the folders of any path in it or the names of the user and the machine.
 */
static void append_anonymous(buffer *out, const char *text) {
    buffer names = {0};
    list_personal_names(&names);
    for (const char *at = text; *at;) {
        const bool starts_word = at == text || !is_in_word(at[-1]);
        const size_t name = starts_word ? name_length(at, &names) : 0;
        const size_t folders = starts_word ? folders_length(at + name) : 0;
        if (folders || name)
            buffer_printf(out, "%s", folders ? "[folder]" : "[name]");
        else
            buffer_append(out, at, 1);
        at += MAX(folders + name, 1);
    }
    out->lacked_memory |= names.lacked_memory;
    buffer_free(&names);
}

/* The end of what it printed, which is where a reason would be. */
static bool read_log(FILE *messages, buffer *log, failure *why) {
    buffer raw = {0};
    const bool is_cut = seek_stream(messages, -MOST_LOG_BYTES, SEEK_END);
    if (!is_cut)
        rewind(messages);
    bool ok = read_stream(messages, MAX_TEXT_SIZE, &raw, why);
    if (ok && raw.data) {
        make_printable(raw.data, true);
        /* A line that has lost its start could hold a part of a path. */
        append_anonymous(log, raw.data + (is_cut ? strcspn(raw.data, "\n") : 0));
    }
    buffer_free(&raw);
    return ok && buffer_is_whole(log, why);
}

static bool watch(process *p, double most_seconds, reporter *watcher, step_result *result,
                  failure *why) {
    const double start = now();
    bool has_ended = false;
    while (!has_ended && now() - start < most_seconds) {
        TRY(report_progress(watcher, 0, why));
        has_ended = process_has_ended(p, 0.1);
    }
    result->seconds = now() - start;
    result->status = has_ended ? process_finish(p) : 0;
    const bool is_own_status = result->status == 1 || result->status == 2;
    result->outcome = !has_ended        ? STEP_TIMED_OUT
                      : !result->status ? STEP_OK
                      : is_own_status   ? STEP_FAILED
                                        : STEP_CRASHED;
    return read_log(p->messages, &result->log, why);
}

bool run_step(const char *program, const char *words, const char *const *files, double most_seconds,
              reporter *watcher, step_result *result, failure *why) {
    *result = (step_result){0};
    const char *arguments[MOST_ARGUMENTS] = {program};
    size_t count = 1;
    char *copy = copy_string(words, why), *rest = copy;
    TRY(copy);
    while (count + 1 < MOST_ARGUMENTS && (arguments[count] = strtok_r(rest, " ", &rest)))
        count++;
    for (; count + 1 < MOST_ARGUMENTS && *files; files++)
        arguments[count++] = *files;
    process p;
    const int error = process_start(&p, arguments);
    const bool ok = error ? FAIL(why, ESC_ERROR_IO, "cannot start %s: %s", program, strerror(error))
                          : watch(&p, most_seconds, watcher, result, why);
    process_close(&p);
    free(copy);
    return ok;
}
