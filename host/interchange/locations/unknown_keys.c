#include "interchange/locations/unknown_keys.h"

#include "base/text.h"

#include <string.h>

/* The words are in lower case with no punctuation, and each has a blank on both sides. */
static const struct {
    option_id id;
    const char *meaning, *words;
} meanings[] = {
    {OPT_RE, "the view",
     " re real x cx x0 xmin center centre centerx centrex xcenter centerre centrere centerreal"
     " view viewport location position bounds corners centermag animateview morphview "},
    {OPT_IM, "the view",
     " im imag imaginary y cy y0 ymin centery centrey ycenter centerim centreim centerimag "},
    {OPT_RADIUS, "the scale", " zoom mag magn magnification scale radius span "},
    {OPT_MAX_ITER, "the iteration limit",
     " iter iters iteration iterations maxit maxiter maxiters maxiteration maxiterations itermax"
     " maximumiterations numiterations iterationlimit limit depth "},
    {OPT_FORMULA, "the formula", " formula fractal fractaltype type function "},
    {OPT_POWER, "the power", " power exponent degree fractalpower "},
    {OPT_JULIA, "a Julia set", " julia isjulia juliac juliare juliax juliaseed "},
};

static void spell_plainly(span key, char *word, size_t size) {
    size_t length = 0;
    for (size_t i = 0; i < key.length && length + 1 < size; i++) {
        if (key.start[i] == '.')
            length = 0;
        else if (!strchr(" _-", key.start[i]))
            word[length++] = (char)lower_case(key.start[i]);
    }
    word[length] = '\0';
}

/* Whether it only says what we would draw anyway. */
static bool is_usual(option_id id, span value) {
    static const char *const plain[] = {"mandelbrot", "mandel", "'mandel", "0", "false", NULL};
    if (id == OPT_POWER)
        return span_is(value, "2") || span_is(value, "2.0");
    return (id == OPT_FORMULA || id == OPT_JULIA) && span_is_any(value, plain);
}

void suspect_key(reading *r, span key, span value, const char *at) {
    char word[64], padded[sizeof word + 2];
    spell_plainly(key, word, sizeof word);
    format_text(padded, sizeof padded, " %s ", word);
    for (size_t i = 0; i < COUNT_OF(meanings); i++) {
        if (!strstr(meanings[i].words, padded))
            continue;
        suspect *noted = &r->suspects[meanings[i].id];
        ignore_setting(r, key);
        if (!*noted->key && !is_usual(meanings[i].id, value)) {
            format_text(noted->key, sizeof noted->key, "%.*s", SHOWN(key));
            noted->at = at;
        }
    }
}

void ignore_unknown_key(reading *r, span key, span value, const char *at) {
    suspect_key(r, key, value, at);
    ignore_setting(r, key);
}

void expect_given(reading *r, option_id id, const char *key) {
    if (!r->is_given[id] && !*r->suspects[id].key)
        report(r->log, ESC_LOG_WARNING, "%s: it has no %s, so --%s is %s by default", r->path, key,
               option_table[id].info.name, option_text(r->found, id));
}

bool check_suspects(reading *r, const char *format) {
    for (size_t i = 0; i < COUNT_OF(meanings); i++) {
        const suspect *noted = &r->suspects[meanings[i].id];
        if (*noted->key && !r->is_given[meanings[i].id])
            return MALFORMED(r, noted->at,
                             "'%s' seems to give %s, but is not a key of %s; rename or remove it",
                             noted->key, meanings[i].meaning, format);
    }
    return true;
}
