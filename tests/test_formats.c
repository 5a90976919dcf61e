/* Other programs' files, as they and people really save them. */
#include "support.h"

#include "base/text.h"
#include "interchange/locations/location.h"

#include <math.h>

static const struct {
    const char *name;
    const char *wanted[8];
} samples[] = {
    {"sample.json", {"\"re\": \"-0.743643887037158704752191506114774\"", "\"max_iter\": 12345"}},
    {"sample.kfr",
     {"\"im\": \"0.131825904205311970493132056385139\"", "\"radius\": \"5e-21\"",
      "\"bailout\": 25,", "\"rotate\": 30,", "\"flip\": true", "#0000ff,#ff8000,#1e140a",
      "\"inside\": \"#030201\"", "\"palette_scale\": 2,"}},
    {"sample.f3.toml",
     {"\"re\": \"-0.743643887037158704752191506114774\"", "\"im\": \"0\"", "\"radius\": \"5e-21\"",
      "\"max_iter\": 12345", "\"bailout\": 25,", "\"rotate\": -30,", "\"flip\": true"}},
    {"sample.par",
     {"\"re\": \"+0.12345678901234567890123456789\"", "\"radius\": \"0.25\"", "[0, 1, -0.5, 0]",
      "[\"-0.8\", \"0.156\"]", "\"bailout\": 5,", "#ff0000,#aa0000,#550000,#000000,#a2a2a2",
      "\"inside\": \"#0000ff\"", "\"flip\": false"}},
    {"sample.xpf",
     {"\"re\": \"0.1234567890123456789012345\"", "\"radius\": \"0.9\"", "\"rotate\": -30,",
      "\"flip\": true", "[\"-0.8\", \"0.156\"]", "\"bailout\": 2,"}},
    {"sample.ini",
     {"\"re\": \"-0.743643887037158704752191506114774\"", "\"im\": \"0.131825904\"",
      "\"radius\": \"5e-21\"", "\"max_iter\": 12345", "\"bailout\": 25,", "640x360",
      "\"flip\": false"}},
    {"sample.fdn",
     {"\"re\": \"-7.43643887037158704752191506114774e-1\"", "\"radius\": \"5e-21\"",
      "\"max_iter\": 12345", "burning-ship", "[\"-8.0e-1\", \"1.56e-1\"]", "\"flip\": false"}},
    {"locations.txt",
     {"\"re\": \"-0.543643887037158704752191506114774\"", "\"im\": \"0.375\"",
      "\"radius\": \"0.25\"", "\"max_iter\": 12345", "640x480", "\"flip\": false"}},
    {"sample.map", {"cyclic,srgb,steps=2,#ff0000,#0000ff\""}},
    {"sample.ggr",
     {"srgb,#ff0000@0,#800080@0.125,#0000ff@0.5,#000000@0.5,#000000@0.75,#ffffff@0.75,#ffffff@"
      "1\""}},
    {"sample.gpl", {"#ff0000,#0000ff\""}},
    {"sample.ugr", {"#0000ff@0,#ff0000@0.25\""}},
    {"sample.upr", {"steps=400,#ff0000,#0000ff\""}},
    {"sample.kfp", {"eased,steps=1024,#0000ff,#ff8000\""}},
    {"sample.cpt", {"srgb,#ff0000@0,#0000ff@0.25,#00ff00@0.25,#808080@1\""}},
};
enum { LOCATION_COUNT = 8 };

static void read_sample(size_t index, buffer *text) {
    char path[512];
    snprintf(path, sizeof path, "%s/formats/%s", getenv("FIXTURES"), samples[index].name);
    REQUIRE(read_file(path, 1 << 20, text, &why));
}

static const char *describe(size_t index, const char *path) {
    return must(index < LOCATION_COUNT ? "escapade info %s"
                                       : "escapade info --max-iter 1 --palette %s",
                path)
        ->out;
}

typedef enum {
    CRLF,
    CR,
    CR_CR_LF,
    UTF8_MARK,
    UTF16_LE,
    UTF16_BE,
    UTF16_BARE,
    LATIN1_COMMENT,
    CAPITALS,
    BLANK_LINES,
    STRAY_SPACES,
    NO_LAST_NEWLINE,
    WRAPPED_NUMBERS,
    UNICODE_MINUS,
    NO_EXTENSION,
    VARIANT_COUNT
} variant;

static void vary(const char *text, variant v, buffer *out) {
    static const char *const marks[VARIANT_COUNT] = {[UTF8_MARK] = "\xef\xbb\xbf",
                                                     [UTF16_LE] = "\xff\xfe",
                                                     [UTF16_BE] = "\xfe\xff",
                                                     [BLANK_LINES] = "\n\n",
                                                     [STRAY_SPACES] = "  "};
    static const char *const endings[VARIANT_COUNT] = {[CRLF] = "\r\n",
                                                       [CR] = "\r",
                                                       [CR_CR_LF] = "\r\r\n",
                                                       [BLANK_LINES] = "\n\n",
                                                       [STRAY_SPACES] = " \t\n  "};
    buffer_printf(out, "%s", marks[v] ? marks[v] : "");
    for (size_t digits = 0; *text && !(v == NO_LAST_NEWLINE && !text[1]); text++) {
        const bool keeps_case =
            starts_with(text, "z") && (text[1] == 'z' || text[1] == '0') && text[-1] != '=';
        const char c =
            (char)(v == CAPITALS && *text >= 'a' && *text <= 'z' && !keeps_case ? *text - 32
                                                                                : *text);
        digits = c >= '0' && c <= '9' ? digits + 1 : 0;
        buffer_append(out, "\0", v == UTF16_BE);
        buffer_append(out, "\n", v == WRAPPED_NUMBERS && digits == 24);
        buffer_append(out, "\xe9", v == LATIN1_COMMENT && starts_with(text, "comment"));
        if (c == '\n' && endings[v])
            buffer_printf(out, "%s", endings[v]);
        else if (c == '-' && v == UNICODE_MINUS)
            buffer_printf(out, "\u2212");
        else
            buffer_append(out, &c, 1);
        buffer_append(out, "\0", v == UTF16_LE || v == UTF16_BARE);
    }
}

static void samples_read_the_same_however_they_are_saved(void **state) {
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        buffer text = {0};
        read_sample(i, &text);
        write_text(samples[i].name, text.data);
        char *clean = strdup(describe(i, samples[i].name));
        for (size_t k = 0; k < COUNT_OF(samples[i].wanted) && samples[i].wanted[k]; k++)
            ASSERT_CONTAINS(clean, samples[i].wanted[k]);
        for (variant v = 0; v < VARIANT_COUNT; v++) {
            const char *path = v == NO_EXTENSION ? "nameless" : samples[i].name;
            buffer varied = {0};
            vary(text.data, v, &varied);
            REQUIRE(write_file(path, &varied, &why));
            const char *got = describe(i, path);
            if (!same_word(got, clean))
                FAIL_TEST("variant %d of %s gives\n%s", v, samples[i].name, got);
            buffer_free(&varied);
        }
        free(clean);
        buffer_free(&text);
    }
}

static void what_we_lack_is_refused_by_name(void **state) {
    static const char *const cases[][3] = {
        {"a.kfr", "Re: 0\nIm: 0\nFractalType: 14\n", "a.kfr: line 3: FractalType 14"},
        {"a.kfr", "Re: 0\nIm: 0\nUseHybridFormula: 1\nHybridFormula: 1/1|1,1\n", "first stanzas"},
        {"a.kfr", "Re: 0,5\nIm: 0\n", "line 1: Re needs a number, not '0,5'; write a point"},
        {"a.kfr", "Re: 0\nIm: 0\n\nZoom: 0\n", "line 4: Zoom needs a number above 0"},
        {"a.kfr", "Re: 0\nIm: 0\nColors: 1,2,\n", "line 3: expected a number"},
        {"a.kfr", "Re: \033[2J\nIm: 0\n", "not '?[2J'"},
        {"a.kfr", "", "it is empty"},
        {"a.toml", "location.real = \"0\"\n[[formula]]\npower = 1\n", "line 2"},
        {"a.toml", "location.real = \"0\"\n[[formula]]\nopcodes = \"sqr add sqr add\"\n",
         "one add"},
        {"a.toml", "\nlocation.real = \"0\n", "line 2: this string has no closing"},
        {"a.toml", "[package]\nname = \"x\"\n", "not a Fraktaler 3 location"},
        {"a.par", "A {\n type=ifs }", "line 2: type=ifs"},
        {"a.par", "A { type=mandel bailoutest=sum }", "bailoutest=sum"},
        {"a.par", "A { type=mandelfn function=gamma }", "function=gamma"},
        {"a.par", "A { type=formula formulaname=Cup }", "the formula Cup is missing"},
        {"a.par", "A { type=mandel corners=1/1/2/2 }", "no area"},
        {"a.par", "A { type=mandel center-mag=0/0/1.5\n e7 8 }", "line 2: '8' has no key"},
        {"a.par", "A { type=mandel colors=000<300>zzz }", "bad range"},
        {"a.par", "A { type=mandel }\nB! { type=julia }", "  A\n  B!"},
        {"a.par", "\nA { type=mandel", "line 2: this entry has no closing"},
        {"a.xpf", "(formula 'sier)", "sier"},
        {"a.xpf", "(initstate)\n(plane 9)", "line 2: (plane 9)"},
        {"a.xpf", "(view 0 0 1)", "takes 4 arguments"},
        {"a.json", "{\"format_version\": 2}", "format_version 1 only"},
        {"a.json", "{\"re\": 0,\n\"radius\": -1}", "line 2: \"radius\""},
        {"a.json", "{\"re\": 0,\n\n}", "line 3"},
        {"a.ini", "[location]\nreal = 0,5\ndepth = 9\n", "line 2: real needs a number"},
        {"a.ini", "[location]\nreal = 0.1\n23\n", "line 3: expected key = value"},
        {"a.ini", "[image]\nwidth = 64\n", "not a DeepDrill location"},
        {"a.fdn", "center_re=0\ncenter_im=0\nzoom=1\nfractal=Phoenix\n", "line 4: fractal=Phoenix"},
        {"a.fdn", "center_re=0\ncenter_im=0\nzoom=1\nformat_version=2\n", "format_version 1"},
        {"a.fdn", "center_re=0\ncenter_im=0\nzoom=1\njulia=1\n", "needs julia_c_re"},
        {"a.fdn", "center_re=0\ncenter_im=0\nzoom=inf\n", "gives no scale"},
        {"a.fdn", "app=Fractadyne\nzoom=1\n", "no center_re"},
        {"a.txt", "9 9 0 0 1 1 50 1 a\n9 9 0 0 1\n", "line 2: expected a FractalShark place"},
        {"a.txt", "9 9 1 0 1 1 50 1 a\n", "no area"},
        {"a.map", "1 2 3\n", "give it with --palette"},
        {"--palette a.cpt", "0 red 1 blue\n1 - 2 -\n", "line 2: a skipped slice"},
        {"--palette a.cpt", "0 red 1 chartreuse5\n", "chartreuse5"},
        {"--palette a.cpt", "0 red 1 navy2\n", "navy2"},
        {"--palette a.cpt", "0 red 1 red12\n", "red12"},
        {"--palette a.ggr", "GIMP Gradient\n2\n0 0.5 1 0 0 0 1 1 1 1 1 0 0\n",
         "1 of its 2 segments"},
        {"--palette a.gpl", "GIMP Palette\n1 2 x\n", "line 2"},
        {"--palette a.gpl", "GIMP Palette\n", "no colours"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text(strchr(cases[i][0], ' ') ? strchr(cases[i][0], ' ') + 1 : cases[i][0],
                   cases[i][1]);
        const outcome *run = shell("escapade info %s", cases[i][0]);
        ASSERT_CONTAINS(run->err, cases[i][2]);
        assert_int_equal(run->status, 2);
    }
    ASSERT_CONTAINS(shell("yes | head -c 17000000 >big.kfr; escapade info big.kfr")->err, "16 MiB");
    ASSERT_CONTAINS(
        shell("yes '[' | head -n 999999 | tr -d '\\n' >deep.json; escapade info deep.json")->err,
        "depth");
    ASSERT_CONTAINS(shell("escapade palettes -o plain.png; escapade info plain.png")->err,
                    "no parameters");
    ASSERT_CONTAINS(shell("escapade info --julia 0,1 -o j.kfr")->err, "cannot hold a Julia set");
}

static void the_look_alone_gets_one_warning(void **state) {
    write_text("a.par",
               "A { type=mandel }\nB { type=mandel distest=1/71 inside=period colors=@near }");
    write_text("near.map", "0 0 0\n1 2 3\n");
    const outcome *run = must("escapade info a.par --entry b");
    assert_string_equal(run->err, "escapade: warning: a.par: ignoring distest, inside\n");
    ASSERT_CONTAINS(run->out, "#010203");
}

static scene *open_file(const char *path) {
    esc_options options = {0};
    REQUIRE(load_location(&options, path, &silent, &why));
    scene *s = scene_create(&options, &why);
    REQUIRE(s);
    options_free(&options);
    return s;
}

static void random_digits(uint64_t *seed, buffer *line) {
    for (uint32_t digits = random_below(seed, 3) ? random_below(seed, 12) : random_below(seed, 400);
         digits; digits--)
        buffer_printf(line, "%u", random_below(seed, 10));
    buffer_printf(line, "7");
}

static void random_options(uint64_t *seed, buffer *line) {
    static const char *const extras[] = {"",
                                         "--flip",
                                         "--formula burning-ship",
                                         "--formula tricorn --flip",
                                         "--power 5",
                                         "--transform 1,0.4,-0.2,3",
                                         "--transform -2,0,0.1,1 --flip"};
    buffer_printf(line, "--re -1.");
    random_digits(seed, line);
    buffer_printf(line, " --im 0.");
    random_digits(seed, line);
    buffer_printf(line, " --radius 3.");
    random_digits(seed, line);
    buffer_printf(line, "e-%u --size %ux%u --max-iter %u", 5 + random_below(seed, 3000),
                  1 + random_below(seed, 4000), 1 + random_below(seed, 4000),
                  1 + random_below(seed, UINT32_MAX));
    buffer_printf(line, " --bailout %.17g --rotate %.2f %s", random_between(seed, 2, 1000),
                  random_between(seed, -179, 179), extras[random_below(seed, COUNT_OF(extras))]);
}

static void writing_and_reading_back_gives_the_same_scene(void **state) {
    static const char *const files[] = {"b.json", "b.kfr", "b.f3.toml"};
    for (uint64_t round = 0, seed = 1; round < 60; round++) {
        buffer line = {0};
        random_options(&seed, &line);
        must("escapade info %s -o a.json", line.data);
        scene *a = open_file("a.json");
        for (size_t f = 0; f < COUNT_OF(files); f++) {
            must("escapade info a.json -o %s", files[f]);
            scene *b = open_file(files[f]);
            static const option_id exact[] = {OPT_RE,    OPT_IM,       OPT_SIZE,   OPT_FORMULA,
                                              OPT_POWER, OPT_MAX_ITER, OPT_BAILOUT};
            for (size_t i = 0; i < COUNT_OF(exact); i++)
                assert_string_equal(option_text(&a->options, exact[i]),
                                    option_text(&b->options, exact[i]));
            /* Other formats have no room for a transform's scale, which moves into the radius. */
            if (!option_is_set(&a->options, OPT_TRANSFORM))
                assert_string_equal(option_text(&a->options, OPT_RADIUS),
                                    option_text(&b->options, OPT_RADIUS));
            const double shift =
                ldexp(1, (int)(b->request.grid.exponent - a->request.grid.exponent));
            const grid *g = &a->request.grid, *h = &b->request.grid;
            assert_true(hypot(g->across.x - shift * h->across.x,
                              g->across.y - shift * h->across.y) < 1e-12);
            assert_true(hypot(g->down.x - shift * h->down.x, g->down.y - shift * h->down.y) <
                        1e-12);
            scene_destroy(b);
        }
        scene_destroy(a);
        buffer_free(&line);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_read_the_same_however_they_are_saved),
        cmocka_unit_test(what_we_lack_is_refused_by_name),
        cmocka_unit_test(the_look_alone_gets_one_warning),
        cmocka_unit_test(writing_and_reading_back_gives_the_same_scene),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
