/* XaoS's .xpf files: commands in parentheses, which are run in order. */
#include "base/text.h"
#include "interchange/locations/matrix.h"
#include "interchange/locations/unknown_keys.h"
#include "interchange/locations/xaos_formulas.h"

#include <math.h>
#include <string.h>

enum { MAX_ARGUMENTS = 32, ENTRIES_A_COLOR = 8 };

typedef struct {
    span name, arguments[MAX_ARGUMENTS];
    size_t count;
} command;

/* Each is the last command of its kind that still holds, or has no name. */
typedef struct {
    command formula, view, angle, julia, seed, max_iter, bailout, plane, perturbation, colors;
    command user_step, user_start;
    double shift; /* of the colours */
} position;

static const char *skip_blanks(const char *at) {
    while (*(at += strspn(at, " \n")) == ';')
        at += strcspn(at, "\n");
    return at;
}

static span take_token(const char **at) {
    const char *start = *at, *end = start + strcspn(start, " \n();");
    if (*start == '"')
        for (end = start + 1; *end && *end++ != '"';)
            end += end[-1] == '\\' && *end;
    *at = skip_blanks(end);
    return (span){start, (size_t)(end - start)};
}

static bool take_command(reading *r, const char **at, command *c) {
    const char *start = *at;
    if (*start != '(')
        return MALFORMED(r, start, "expected a command in parentheses");
    *at = skip_blanks(start + 1);
    *c = (command){.name = take_token(at)};
    while (**at != ')') {
        if (!**at || **at == '(')
            return MALFORMED(r, start, "this command has no closing )");
        const span token = take_token(at);
        if (c->count < MAX_ARGUMENTS)
            c->arguments[c->count++] = token;
    }
    *at = skip_blanks(*at + 1);
    return true;
}

static bool run_command(reading *r, position *p, const command *c) {
    static const char *const look_only[] = {"outcoloring", "incoloring", "filter", "cycling"};
    const struct {
        const char *name;
        command *kept;
        size_t count;
    } known[] = {{"formula", &p->formula, 1},
                 {"view", &p->view, 4},
                 {"angle", &p->angle, 1},
                 {"julia", &p->julia, 1},
                 {"juliaseed", &p->seed, 2},
                 {"maxiter", &p->max_iter, 1},
                 {"bailout", &p->bailout, 1},
                 {"plane", &p->plane, 1},
                 {"perturbation", &p->perturbation, 2},
                 {"usrform", &p->user_step, 1},
                 {"usrformInit", &p->user_start, 1}};
    if (span_is(c->name, "initstate"))
        *p = (position){0};
    if (span_is(c->name, "formula"))
        p->view = p->angle = p->julia = p->seed = (command){0};
    if (span_is(c->name, "load"))
        return MALFORMED(r, c->name.start, "(load) names another file; open that one instead");
    for (size_t i = 0; i < COUNT_OF(look_only); i++)
        if (span_is(c->name, look_only[i]) && !span_is(c->arguments[0], "0"))
            ignore_setting(r, c->name);
    if (span_is(c->name, "palettecolors") || span_is(c->name, "palette") ||
        span_is(c->name, "defaultpalette")) {
        p->colors = *c;
        p->shift = 0;
    }
    double shift = 0;
    if (span_is(c->name, "shiftpalette"))
        TRY(read_number(r, c->arguments[0], "(shiftpalette)", &shift));
    p->shift += trunc(shift);
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (!span_is(c->name, known[i].name))
            continue;
        if (c->count != known[i].count)
            return MALFORMED(r, c->name.start, "(%s) takes %zu arguments", known[i].name,
                             known[i].count);
        *known[i].kept = *c;
        return true;
    }
    if (c->count)
        suspect_key(r, c->name, c->arguments[0], c->name.start);
    return true;
}

static bool read_choices(reading *r, const position *p, const xaos_formula *f, xaos_choices *out) {
    double plane = 0;
    *out = (xaos_choices){.is_julia =
                              p->julia.count ? span_is(p->julia.arguments[0], "#t") : f->is_julia,
                          .limit = 4,
                          .user_step = p->user_step.arguments[0],
                          .user_start = p->user_start.arguments[0]};
    TRY(read_number(r, p->plane.arguments[0], "(plane)", &plane));
    TRY(read_number(r, p->bailout.arguments[0], "(bailout)", &out->limit));
    for (size_t i = 0; i < 2; i++) {
        TRY(read_number(r, p->perturbation.arguments[i], "(perturbation)", &out->perturbation[i]));
        TRY(!out->is_julia || read_number(r, p->seed.arguments[i], "(juliaseed)", &out->seed[i]));
    }
    if (plane < 0 || plane >= XAOS_PLANES)
        return MALFORMED(r, p->plane.name.start,
                         "(plane %g) is a mapping of the plane that escapade lacks", plane);
    out->plane = (uint32_t)plane;
    return true;
}

static bool set_general(reading *r, const position *p, const xaos_formula *f,
                        const xaos_choices *choices) {
    buffer text = {0};
    bool ok = write_xaos_formula(r, f, choices, &text) && buffer_is_whole(&text, r->why);
    ok = ok && set_found(r, p->formula.name.start, OPT_FORMULA, "%s", text.data);
    buffer_free(&text);
    return ok && set_number(r, NULL, OPT_POWER, 2);
}

/* Also gives `p` the formula's own seed and view, where it has none. */
static bool set_formula(reading *r, position *p) {
    const span name = p->formula.count ? p->formula.arguments[0] : span_of("'mandel");
    const xaos_formula *f = find_xaos_formula(name);
    xaos_choices choices;
    if (!f)
        return MALFORMED(r, name.start, "(formula %.*s) is a formula that escapade lacks",
                         SHOWN(name));
    for (size_t i = 0; !p->seed.count && i < COUNT_OF(f->seed); i++)
        p->seed.arguments[i] = span_of(f->seed[i]);
    for (size_t i = 0; !p->view.count && i < COUNT_OF(f->view); i++)
        p->view.arguments[i] = span_of(f->view[i]);
    TRY(read_choices(r, p, f, &choices));
    const bool is_perturbed =
        !choices.is_julia && (choices.perturbation[0] != 0 || choices.perturbation[1] != 0);
    if (!span_starts(name, "'mandel") || choices.plane || is_perturbed)
        return set_general(r, p, f, &choices);
    const char last = name.start[name.length - 1];
    TRY(set_found(r, NULL, OPT_POWER, "%c", lower_case(last) == 'l' ? '2' : last));
    TRY(set_number(r, p->bailout.name.start, OPT_BAILOUT, sqrt(choices.limit)));
    return !choices.is_julia || set_found(r, p->seed.name.start, OPT_JULIA, "%.*s,%.*s",
                                          WHOLE(p->seed.arguments[0]), WHOLE(p->seed.arguments[1]));
}

/* Both extents must fit the image. */
static bool set_extent(reading *r, const command *view) {
    const span *extents = view->arguments + 2;
    MPFR_DECL_INIT(across, 160);
    MPFR_DECL_INIT(down, 160);
    for (size_t i = 0; i < 2; i++)
        if (!set_from(r, OPT_RADIUS, extents[i], "(view)", ""))
            return false;
    read_decimal(across, extents[0].start);
    read_decimal(down, extents[1].start);
    return set_radius_to_fit(r, view->name.start, across, down);
}

static bool read_color(reading *r, span word, rgb8 *color) {
    char text[16];
    rgb parsed;
    if (word.length > 2 && *word.start == '"')
        word = (span){word.start + 1, word.length - 2};
    format_text(text, sizeof text, "%s%.*s", *word.start == '#' ? "" : "#", SHOWN(word));
    if (strlen(text) != strlen("#rrggbb") || !parse_color(text, &parsed))
        return MALFORMED(r, word.start, "(palettecolors) needs colours such as ff8800, not '%.*s'",
                         SHOWN(word));
    *color = to_rgb8(parsed);
    return true;
}

static double part_between(uint8_t from, uint8_t to, uint32_t step) {
    return floor(from + (to - from) * (double)step / ENTRIES_A_COLOR) / 255;
}

/* Other palettes come from XaoS's own random numbers. */
static bool set_colors(reading *r, const position *p) {
    const command *c = &p->colors;
    rgb8 keys[MAX_ARGUMENTS];
    if (!span_is(c->name, "palettecolors") || !c->count) {
        if (c->name.start)
            ignore_setting(r, c->name);
        return true;
    }
    for (size_t i = 0; i < c->count; i++)
        if (!read_color(r, c->arguments[i], &keys[i]))
            return false;
    const uint32_t steps = (uint32_t)c->count * ENTRIES_A_COLOR;
    palette cycle = {.is_cyclic = true, .is_srgb = true, .steps = steps};
    for (uint32_t i = 0; i < steps; i++) {
        const rgb8 from = keys[i / ENTRIES_A_COLOR],
                   to = keys[(i / ENTRIES_A_COLOR + 1) % c->count];
        const uint32_t step = i % ENTRIES_A_COLOR;
        palette_add(&cycle, 0,
                    (rgb){part_between(from.r, to.r, step), part_between(from.g, to.g, step),
                          part_between(from.b, to.b, step)});
    }
    palette_spread(&cycle);
    /* Our count n takes its entry n, or n + 1 in a Julia set or a general formula. The half keeps
     * clear of rounding. */
    const double ahead =
        1.5 + (option_is_set(r->found, OPT_JULIA) || option_is_set(r->found, OPT_FORMULA)) +
        fmod(p->shift, steps);
    TRY(set_palette(r, &cycle));
    TRY(set_found(r, NULL, OPT_COLORING, "count"));
    TRY(set_number(r, NULL, OPT_PALETTE_OFFSET, ahead / steps));
    return set_inside(r, (rgb){keys[0].r / 255.0, keys[0].g / 255.0, keys[0].b / 255.0});
}

bool read_xpf(reading *r) {
    position p = {0};
    bool is_xaos = false;
    for (const char *at = skip_blanks(r->text); *at;) {
        command c;
        TRY(take_command(r, &at, &c));
        TRY(run_command(r, &p, &c));
        is_xaos |= span_is(c.name, "initstate") || p.view.count || p.formula.count;
    }
    double degrees = 0;
    if (!is_xaos)
        return MALFORMED(r, NULL, "it has no (initstate), (formula) or (view)");
    TRY(set_formula(r, &p));
    TRY(set_from(r, OPT_RE, p.view.arguments[0], "(view)", "0"));
    TRY(set_from(r, OPT_IM, p.view.arguments[1], "(view)", "0"));
    TRY(set_extent(r, &p.view));
    r->is_given[OPT_RE] = r->is_given[OPT_IM] = r->is_given[OPT_RADIUS] = p.view.count;
    TRY(set_from(r, OPT_MAX_ITER, p.max_iter.arguments[0], "(maxiter)", "170"));
    TRY(read_number(r, p.angle.arguments[0], "(angle)", &degrees));
    TRY(set_matrix(r, rotation(-degrees), true));
    return set_colors(r, &p);
}
