#include "wording.h"

#include "view.h"

#include <string.h>

/* The options that the viewer has a control for. */
static const char *const labels[][2] = {
    {"re", "real part"},
    {"im", "imaginary part"},
    {"radius", "radius"},
    {"rotate", "rotation"},
    {"size", "size"},
    {"julia", "Julia constant"},
    {"formula", "formula"},
    {"power", "power"},
    {"param", "parameter list"},
    {"start", "start"},
    {"converge", "convergence"},
    {"max-iter", "limit"},
    {"device", "device"},
    {"strategy", "strategy"},
    {"precision", "precision"},
    {"palette", "palette"},
    {"coloring", "colouring"},
    {"palette-scale", "scale"},
    {"palette-offset", "offset"},
    {"mix-amount", "amount"},
    {"stripe-density", "number of stripes"},
    {"slopes", "relief"},
    {"light-angle", "angle"},
    {"light-height", "height"},
    {"ambient", "ambient level"},
    {"gloss", "gloss"},
    {"light", "tilt"},
    {"shade", "shade"},
    {"inside", "inside"},
    {"aa", "number of samples"},
    {"output", "file"},
    {"quality", "quality"},
    {"dpi", "resolution"},
    {"seconds", "length"},
    {"fps", "frame rate"},
};

static const char *own_label(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++)
        if (g_str_equal(labels[i][0], name))
            return labels[i][1];
    return NULL;
}

char *option_label(const char *name) {
    return own_label(name) ? g_strdup(own_label(name)) : g_strdelimit(g_strdup(name), "-", ' ');
}

static bool needs_article(const GString *before) {
    static const char *const endings[] = {" a ",      " an ",      " its ",
                                          " larger ", " smaller ", " another "};
    for (size_t i = 0; i < G_N_ELEMENTS(endings); i++)
        if (g_str_has_suffix(before->str, endings[i]))
            return false;
    return true;
}

/* Returns whether the viewer has a control for all that the clause names. */
static bool reword(const char *clause, GString *out) {
    bool has_controls = !strchr(clause, '`');
    for (const char *at = clause; *at;) {
        const bool starts_word = at == clause || strchr(" (", at[-1]);
        const char *dashes = g_str_has_prefix(at, "-o/--") ? at + strlen("-o/") : at;
        const bool is_flag = starts_word && g_str_has_prefix(dashes, "--");
        g_autofree char *name =
            is_flag ? g_strndup(dashes + 2, strspn(dashes + 2, G_CSET_a_2_z G_CSET_DIGITS "-"))
                    : NULL;
        if (!name || !find_option_info(name)) {
            g_string_append_c(out, *at++);
            continue;
        }
        g_autofree char *label = option_label(name);
        g_string_append_printf(out, "%s%s", needs_article(out) ? "the " : "", label);
        has_controls &= own_label(name) != NULL;
        at = dashes + 2 + strlen(name);
    }
    return has_controls;
}

char *in_viewer_words(const char *message) {
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    g_auto(GStrv) clauses = g_strsplit(valid, "; ", 0);
    GString *text = g_string_new("");
    for (char **clause = clauses; *clause; clause++) {
        const size_t length = text->len;
        g_string_append(text, clause == clauses ? "" : "; ");
        if (!reword(*clause, text) && clause != clauses)
            g_string_truncate(text, length);
    }
    g_string_replace(text, " from `escapade palettes`", "", 0);
    return g_string_free(text, FALSE);
}
