#include "suggestions.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_NAME = 40 };

/* What other programs call our options. */
static const struct {
    const char *names; /* each between spaces */
    const char *option, *advice;
} synonyms[] = {
    {" iterations iteration iter iters max-iterations maxiterations maxit limit n ", "max-iter",
     ""},
    {" center centre position ", "re", " and --im"},
    {" real x cx center-x centre-x ", "re", ""},
    {" imag imaginary y cy center-y centre-y ", "im", ""},
    {" width height w resolution res dimensions ", "size", " WxH"},
    {" xmin xmax ymin ymax extent corners ", "bounds", ""},
    {" magnification mag scale ", "zoom", ""},
    {" angle rotation ", "rotate", ""},
    {" type fractal ", "formula", ""},
    {" exponent degree ", "power", ""},
    {" params parameter parameters ", "param", ""},
    {" z0 seed init ", "start", ""},
    {" tolerance epsilon convergence ", "converge", ""},
    {" escape-radius escape ", "bailout", ""},
    {" colormap colourmap cmap colors colours gradient ", "palette", ""},
    {" antialias anti-alias antialiasing supersample samples ssaa ", "aa", ""},
    {" gpu cpu ", "device", ""},
    {" duration length ", "seconds", ""},
    {" framerate frame-rate ", "fps", ""},
    {" out outfile file save ", "output", ""},
    {" silent q ", "quiet", ""},
};

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Letters to add, drop, change or swap. Both names are shorter than LONGEST_NAME. */
static size_t edit_distance(const char *a, const char *b) {
    size_t d[LONGEST_NAME][LONGEST_NAME];
    const size_t rows = strlen(a), columns = strlen(b);
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            d[i][j] = i + j;
            if (i && j)
                d[i][j] = smaller(smaller(d[i - 1][j], d[i][j - 1]) + 1,
                                  d[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[rows][columns];
}

/* Higher is nearer, and 0 is too far: a slip of the fingers, or failing that the same start. */
static size_t likeness(const char *typed, const char *name) {
    const size_t distance = edit_distance(typed, name);
    if (distance <= smaller(strlen(typed) / 3, 2))
        return 2 * (size_t)LONGEST_NAME - distance;
    size_t shared = 0;
    while (typed[shared] && typed[shared] == name[shared])
        shared++;
    return shared > 2 ? shared : 0;
}

static void normalise(const char *name, char out[LONGEST_NAME]) {
    snprintf(out, LONGEST_NAME, "%.*s", (int)strcspn(name, "="), name);
    for (char *at = out; *at; at++)
        *at = (char)(*at == '_' ? '-' : tolower((unsigned char)*at));
}

void suggest_option(const subcommand *command, const char *name, char *out, size_t size) {
    char typed[LONGEST_NAME], word[LONGEST_NAME + 2];
    normalise(name, typed);
    snprintf(word, sizeof word, " %s ", typed);
    size_t best = 0;
    *out = '\0';
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++) {
        if (!takes_option(command, option))
            continue;
        for (size_t k = 0; k < sizeof synonyms / sizeof *synonyms; k++) {
            if (strstr(synonyms[k].names, word) && !strcmp(synonyms[k].option, option->name)) {
                snprintf(out, size, "--%s%s", option->name, synonyms[k].advice);
                return;
            }
        }
        if (likeness(typed, option->name) > best) {
            best = likeness(typed, option->name);
            snprintf(out, size, "--%s", option->name);
        }
    }
}

const char *suggest_subcommand(const char *name) {
    char typed[LONGEST_NAME];
    normalise(name, typed);
    const char *nearest = "";
    size_t best = 0;
    for (const subcommand *command = subcommands; command->name; command++) {
        if (likeness(typed, command->name) > best) {
            best = likeness(typed, command->name);
            nearest = command->name;
        }
    }
    return nearest;
}
