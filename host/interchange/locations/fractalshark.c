/* FractalShark's locations.txt, with a place on each line. The imaginary axis is up. */
#include "base/text.h"
#include "interchange/entries.h"

enum { WIDTH, HEIGHT, RE_MIN, IM_MIN, RE_MAX, IM_MAX, LIMIT, ANTIALIASING, FIELD_COUNT };

typedef struct {
    span fields[FIELD_COUNT];
    span name;
} saved_place;

static bool is_count(span word, double most) {
    double value = 0;
    return span_number(word, &value) && value >= 1 && value <= most &&
           value == (double)(uint64_t)value;
}

static bool split_place(span line, saved_place *p) {
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const span word = take_word(&line);
        if (!word.length || decimal_length(word.start) != word.length)
            return false;
        p->fields[i] = word;
    }
    p->name = trimmed(line);
    return is_count(p->fields[WIDTH], UINT32_MAX) && is_count(p->fields[HEIGHT], UINT32_MAX) &&
           is_count(p->fields[ANTIALIASING], 4);
}

/* FractalShark writes no comments, but people do. */
static bool take_place_line(span *rest, span *line) {
    while (take_line(rest, line))
        if (*line->start != '#' && *line->start != ';')
            return true;
    return false;
}

bool is_fractalshark(const char *text) {
    span rest = span_of(text), line;
    return take_place_line(&rest, &line) && split_place(line, &(saved_place){0});
}

/* FractalShark gives every place the same name, so they are numbered too. */
static bool choose_place(reading *r, saved_place *chosen) {
    buffer names = {0};
    size_t count = 0, matches = 0;
    bool ok = true, is_numbered = false;
    for (span rest = span_of(r->text), line; ok && !is_numbered && take_place_line(&rest, &line);) {
        saved_place p = {0};
        char number[NUMBER_TEXT_SIZE];
        ok = split_place(line, &p) ||
             MALFORMED(r, line.start,
                       "expected a FractalShark place: width, height, four bounds, limit, "
                       "anti-aliasing from 1 to 4, and a name");
        format_text(number, sizeof number, "%zu", ++count);
        /* The list has each name after its number, and a whole line of it will do too. */
        span wanted = span_of(r->entry ? r->entry : "");
        const bool has_number = span_is(take_until(&wanted, " "), number);
        is_numbered = has_number && (!wanted.length || span_is(p.name, wanted.start));
        if (is_numbered || !r->entry || span_is(p.name, r->entry)) {
            *chosen = p;
            matches = is_numbered ? 1 : matches + 1;
        }
        if (count <= MOST_LISTED_ENTRIES)
            buffer_printf(&names, "\n  %s %.*s", number, WHOLE(p.name));
    }
    if (ok && !count)
        ok = MALFORMED(r, NULL, "it holds no places");
    else if (ok && r->entry && matches > 1)
        ok = MALFORMED(r, NULL, "%zu places are named '%.60s'; give --entry a number from 1 to %zu",
                       matches, r->entry, count);
    else if (ok && matches != 1)
        ok = refuse_choice(r, "entry", &names, count);
    buffer_free(&names);
    return ok;
}

/* Sets one part of the centre, and gives the distance between its bounds. */
static bool read_axis(reading *r, option_id id, span least, span most, mpfr_t extent) {
    mpfr_t low, high;
    mpfr_inits2(MAX(decimal_bits(least.start), decimal_bits(most.start)), low, high,
                (mpfr_ptr)NULL);
    read_decimal(low, least.start);
    read_decimal(high, most.start);
    mpfr_sub(extent, high, low, MPFR_RNDN);
    mpfr_add(low, low, high, MPFR_RNDN);
    mpfr_div_2ui(low, low, 1, MPFR_RNDN);
    const size_t digits = MIN(MAX(least.length, most.length) + 20, MAX_DIGITS);
    const bool ok = mpfr_sgn(extent) > 0
                        ? set_decimal(r, least.start, id, low, digits)
                        : MALFORMED(r, least.start, "the bounds of this place enclose no area");
    mpfr_clears(low, high, (mpfr_ptr)NULL);
    return ok;
}

bool read_fractalshark(reading *r) {
    saved_place p = {0};
    const span *f = p.fields;
    MPFR_DECL_INIT(across, 160);
    MPFR_DECL_INIT(down, 160);
    TRY(choose_place(r, &p));
    TRY(set_found(r, f->start, OPT_SIZE, "%.*sx%.*s", SHOWN(f[WIDTH]), SHOWN(f[HEIGHT])));
    TRY(read_axis(r, OPT_RE, f[RE_MIN], f[RE_MAX], across));
    TRY(read_axis(r, OPT_IM, f[IM_MIN], f[IM_MAX], down));
    TRY(set_radius_to_fit(r, f->start, across, down));
    if (!span_is(f[ANTIALIASING], "1"))
        ignore_setting(r, span_of("anti-aliasing"));
    return set_from(r, OPT_MAX_ITER, f[LIMIT], "the limit", "");
}
