#include "interchange/entries.h"

#include <string.h>

static void advance(span *rest, size_t by) {
    by = MIN(by, rest->length);
    *rest = (span){rest->start + by, rest->length - by};
}

/* Moves to the next `brace` outside comments and titles, and returns the start of its line. */
static const char *find_brace(span *rest, char brace) {
    const char *line = rest->start;
    while (rest->length && *rest->start != brace) {
        const char *at = rest->start;
        const size_t quoted = *at == '"' ? strcspn(at + 1, "\"\n") : 0;
        /* A name may stand on the line before its brace. */
        if (*at == '\n' && at[1] != '\n' && at[1 + strspn(at + 1, " ")] != '{')
            line = at + 1;
        advance(rest, *at == ';'                        ? strcspn(at, "\n")
                      : quoted && at[1 + quoted] == '"' ? quoted + 2
                                                        : 1);
    }
    return line;
}

bool take_entry(reading *r, span *rest, entry *e) {
    const char *line = find_brace(rest, '{'), *open = rest->start;
    *e = (entry){{0}, {0}};
    if (!rest->length)
        return true;
    advance(rest, 1);
    find_brace(rest, '}');
    if (!rest->length)
        return MALFORMED(r, open, "this entry has no closing }");
    *e = (entry){trimmed((span){line, (size_t)(open - line)}),
                 {open + 1, (size_t)(rest->start - open - 1)}};
    advance(rest, 1);
    return true;
}

const char *take_entry_word(span *body, buffer *word) {
    const char *start = NULL;
    bool is_quoted = false;
    buffer_truncate(word, 0);
    while (body->length) {
        const char *at = body->start;
        const size_t blanks = *at == ' ' ? strspn(at, " ") : 0;
        /* Spaces around = and / are stray. */
        const bool joins =
            blanks && start &&
            (strchr("=/", at[blanks]) || (word->size && word->data[word->size - 1] == '=' &&
                                          at[blanks + strcspn(at + blanks, "= \n")] != '='));
        is_quoted = *at != '\n' && is_quoted != (*at == '"');
        if (*at == '\\' && at[1] == '\n') {
            advance(body, 1 + strspn(at + 1, " \n"));
        } else if (is_quoted || !strchr("; \n", *at)) {
            start = start ? start : at;
            buffer_append(word, at, 1);
            advance(body, 1);
        } else if (start && !joins) {
            break;
        } else {
            advance(body, *at == ';' ? strcspn(at, "\n") : MAX(blanks, 1));
        }
    }
    return start;
}

static bool is_listed(span name) {
    static const char *const others[] = {"frm:", "ifs:", "lsys:", "par:"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (span_starts(name, others[i]))
            return false;
    return name.length && !span_is(name, "comment");
}

bool refuse_choice(reading *r, const char *option, const buffer *names, size_t count) {
    if (r->listing)
        buffer_append(r->listing, names->data, names->size);
    report(r->log, ESC_LOG_DETAIL, "Entries:%s", buffer_text(names));
    if (r->entry)
        return MALFORMED(r, NULL, "it has no entry '%.60s'; --%s takes one of those above",
                         r->entry, option);
    return MALFORMED(r, NULL, "it has %zu entries; choose one with --%s NAME", count, option);
}

bool choose_entry(reading *r, const char *option, bool takes_first, entry *chosen) {
    buffer names = {0};
    size_t count = 0;
    bool ok = true, is_found = false;
    entry e;
    for (span rest = span_of(r->text);
         !is_found && (ok = take_entry(r, &rest, &e)) && e.name.start;) {
        span words = e.name;
        if (!is_listed(e.name))
            continue;
        is_found = r->entry &&
                   (span_is(e.name, r->entry) || span_is(take_until(&words, " \n("), r->entry));
        if (is_found || !count)
            *chosen = e;
        if (count++ < MOST_LISTED_ENTRIES)
            buffer_printf(&names, "\n  %.*s", WHOLE(e.name));
    }
    if (ok && !count) {
        ok = MALFORMED(r, NULL, "it has no entry of the form name { ... }");
    } else if (ok && !is_found && (r->entry || (count > 1 && (!takes_first || r->listing)))) {
        ok = refuse_choice(r, option, &names, count);
    } else if (ok && !is_found && count > 1) {
        report(r->log, ESC_LOG_NOTE,
               "using '%.*s', the first of %zu entries; --%s NAME chooses another",
               SHOWN(chosen->name), count, option);
    }
    buffer_free(&names);
    return ok;
}
