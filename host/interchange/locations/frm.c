#include "interchange/locations/frm.h"

#include "interchange/entries.h"

#include <string.h>

/* Without its symmetry, which would only make Fractint copy pixels. */
static span name_of(entry e) {
    span name = e.name;
    if (span_starts(name, "frm:"))
        name = (span){name.start + strlen("frm:"), name.length - strlen("frm:")};
    return take_until(&name, " \n(");
}

static bool set_entry(reading *r, const char *at, entry e) {
    return set_found(r, at, OPT_FORMULA, "%.*s{%.*s\n}", SHOWN(name_of(e)), WHOLE(e.body));
}

/* Fractint compares only the start of a long name. */
static bool has_name(entry e, span wanted) {
    enum { LONGEST_NAME = 18 };
    char start[LONGEST_NAME + 1] = "";
    memcpy(start, wanted.start, MIN(wanted.length, LONGEST_NAME));
    return wanted.length < LONGEST_NAME ? span_is(name_of(e), start)
                                        : span_starts(name_of(e), start);
}

static bool find_entry(const reading *r, const char *text, span name, bool needs_prefix,
                       entry *found) {
    failure ignored = {0};
    reading quiet = {.text = text, .path = r->path, .why = &ignored};
    for (span rest = span_of(text); take_entry(&quiet, &rest, found) && found->name.start;)
        if ((!needs_prefix || span_starts(found->name, "frm:")) && has_name(*found, name))
            return true;
    return false;
}

bool set_fractint_formula(reading *r, const char *at, span name, span file) {
    entry found;
    if (!name.length)
        return MALFORMED(r, at, "type=formula needs a formulaname=");
    if (find_entry(r, r->text, name, true, &found))
        return set_entry(r, found.name.start, found);
    buffer text = {0};
    const bool has_file = file.length && read_neighbour(r, file, ".frm", &text);
    const bool ok =
        has_file && find_entry(r, buffer_text(&text), name, false, &found)
            ? set_entry(r, at, found)
            : MALFORMED(
                  r, at,
                  "the formula %.*s is missing: this file has no entry frm:%.*s, and %s%.*s %s",
                  SHOWN(name), SHOWN(name), file.length ? "" : "it", SHOWN(file),
                  has_file      ? "lacks it too"
                  : file.length ? "is not beside it"
                                : "names no formulafile=");
    buffer_free(&text);
    return ok;
}

bool read_frm(reading *r) {
    entry chosen;
    return choose_entry(r, "entry", false, &chosen) && set_entry(r, chosen.name.start, chosen) &&
           options_set_words(r->found, "re=0 im=0 radius=1.5 power=2", r->why);
}
