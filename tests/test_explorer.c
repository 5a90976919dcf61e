/* The viewer's state, with no window. */
#include "actions.h"
#include "bookmarks.h"
#include "files.h"
#include "gradient.h"
#include "palettes.h"
#include "settings.h"
#include "wording.h"

#include <glib/gstdio.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

enum { WIDTH = 96, HEIGHT = 64 };
#define WAIT_UNTIL(condition) \
    while (!(condition))      \
    g_main_context_iteration(NULL, TRUE)

static explorer *open_at(const char *command, bool resumes, const char *builder_program) {
    esc_context *context = esc_context_create();
    esc_options *view = view_new();
    esc_set(context, view, "device", "reference");
    assert_null(view_read_command(context, view, command));
    esc_context_destroy(&context);
    explorer *x = explorer_open(view, resumes, builder_program);
    explorer_resize(x, WIDTH, HEIGHT);
    return x;
}

static int start(void **state) {
    g_remove("state/escapade/history.ini");
    *state = open_at("--max-iter 200", false, NULL);
    return 0;
}

static int stop(void **state) {
    explorer_close(*state);
    return 0;
}

static void assert_option(const explorer *x, const char *name, const char *value) {
    assert_string_equal(esc_get(x->view, name), value);
}

static void assert_shows_its_view(explorer *x) {
    WAIT_UNTIL(explorer_is_finished(x));
    uint8_t wanted[3 * WIDTH * HEIGHT];
    g_autoptr(esc_options) view = view_copy(x->view);
    add_final_samples(x->context, view);
    const esc_plane plane = {"rgb", ESC_RGB8, wanted, 0, 0};
    assert_int_equal(esc_render_into(x->context, view, NULL, &plane, 1), ESC_OK);
    g_autofree uint8_t *shown = frame_to_rgb(x->shown, WIDTH, HEIGHT);
    assert_memory_equal(shown, wanted, sizeof wanted);
}

static void frames_are_what_render_gives(void **state) {
    explorer *x = *state;
    assert_shows_its_view(x);
    static const char *const actions[] = {"zoom-in", "next-palette", "distance", "rotate", "julia"};
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        explorer_act(x, actions[i]);
        assert_false(explorer_is_finished(x));
        assert_shows_its_view(x);
    }
}

static void the_old_frame_follows_each_move(void **state) {
    explorer *x = *state;
    WAIT_UNTIL(explorer_is_finished(x));
    explorer_move(x, 10 + 20 * I, 10 + 20 * I, 2, 0);
    explorer_move(x, 0, 5, 1, 0);
    const motion m = explorer_motion(x);
    assert_true(cabs(m.scale - 2) < 1e-12 &&
                cabs(m.scale * (10 + 20 * I) + m.shift - (15 + 20 * I)) < 1e-12);
    WAIT_UNTIL(explorer_is_finished(x));
    assert_true(explorer_motion(x).scale == 1 && explorer_motion(x).shift == 0);
}

static void a_box_fills_the_picture(void **state) {
    explorer *x = *state;
    explorer_zoom_to_box(x, 72 + 32 * I, 48 + 24 * I);
    assert_option(x, "radius", "0.3125");
    assert_option(x, "re", "-0.28125");
    assert_option(x, "im", "0.15625");
}

static void history_survives_a_restart(void **state) {
    explorer *x = *state;
    explorer_act(x, "zoom-in");
    explorer_act(x, "zoom-in");
    explorer_act(x, "next-palette");
    assert_true(explorer_paste(x, "escapade render --re 0 --im=1 --radius 1e-50 --flip -o a.png"));
    assert_false(esc_is_set(x->view, "output"));
    explorer_act(x, "back");
    explorer_close(x);
    x = *state = open_at("--relief 1", true, NULL);
    assert_option(x, "radius", "0.3125");
    assert_option(x, "palette", "viridis");
    assert_option(x, "relief", "1");
    explorer_act(x, "forward");
    assert_option(x, "radius", "1e-50");
    explorer_act(x, "back");
    explorer_act(x, "back");
    assert_option(x, "radius", "1.25");
    assert_int_equal(history_next_place(&x->history, -1), x->history.at);
}

static void a_released_history_opens(void **state) {
    explorer_close(*state);
    g_autofree char *path = g_strconcat(g_getenv("FIXTURES"), "/released/0.2/history.ini", NULL);
    g_autofree char *text = NULL;
    assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_autoptr(GString) edited = g_string_new(text);
    g_string_replace(edited, "\n", " \n", 0); /* as an editor may leave it */
    g_file_set_contents("state/escapade/history.ini", edited->str, -1, NULL);
    explorer *x = *state = open_at("--relief 1", true, NULL);
    assert_option(x, "palette", "ember");
    explorer_act(x, "back");
    assert_option(x, "radius", "1e-20");
}

static void copy_released_state(const char *name) {
    g_autofree char *from = g_build_filename(g_getenv("FIXTURES"), "released/0.3", name, NULL);
    g_autofree char *to = g_build_filename("state/escapade", name, NULL);
    g_autofree char *text = NULL;
    assert_true(g_file_get_contents(from, &text, NULL, NULL));
    assert_true(g_file_set_contents(to, text, -1, NULL));
}

static void released_settings_and_locks_open(void **state) {
    explorer_close(*state);
    copy_released_state("history.ini");
    copy_released_state("viewer.ini");
    const explorer *x = *state = open_at("--max-iter 9", true, NULL);
    g_remove("state/escapade/viewer.ini");
    assert_option(x, "radius", "0.375");
    assert_non_null(strstr(esc_get(x->view, "color-mapping"), "smooth=1.735"));
    g_autofree char *size = setting_text(x->settings, "export-size", "");
    assert_string_equal(size, "64x36");
}

static void an_unreadable_history_is_kept(void **state) {
    explorer_close(*state);
    g_file_set_contents("state/escapade/history.ini", "[history]\nformat_version=99\n", -1, NULL);
    const explorer *x = *state = open_at("--max-iter 9", true, NULL);
    assert_non_null(strstr(x->message, "could not be read"));
    assert_true(g_file_test("state/escapade/history.ini.unreadable", G_FILE_TEST_EXISTS));
    assert_option(x, "re", "-0.75");
}

static void a_typed_place_keeps_every_digit(void **state) {
    explorer *x = *state;
    g_autofree char *digits = g_strnfill(5000, '7');
    digits[0] = '0';
    digits[1] = '.';
    assert_null(explorer_try_option(x, "re", digits));
    explorer_act(x, "home");
    explorer_act(x, "back");
    assert_option(x, "re", digits);
}

static void a_name_shows_its_parameters_and_changing_one_keeps_the_place(void **state) {
    explorer *x = *state;
    assert_null(explorer_try_formula(x, &(formula_entries){"phoenix"}, true));
    assert_string_equal(esc_get(x->view, "param"), "p=-0.5");
    assert_null(explorer_try_option(x, "re", "0.125"));
    assert_null(explorer_try_formula(x, &(formula_entries){"phoenix", {"2", "p=0.3i"}}, true));
    assert_string_equal(esc_get(x->view, "param"), "p=0.3i");
    assert_string_equal(esc_get(x->view, "re"), "0.125");
    assert_null(explorer_try_formula(x, &(formula_entries){"newton"}, true));
    assert_string_equal(esc_get(x->view, "power"), "3");
    assert_null(explorer_try_formula(x, &(formula_entries){"mandelbrot"}, true));
    for (const char *const *name = formula_settings; *name; name++)
        assert_false(esc_is_set(x->view, *name));
}

static void mistakes_change_nothing(void **state) {
    explorer *x = *state;
    g_autofree char *before = view_command(x->view, NULL);
    assert_non_null(strstr(explorer_try_option(x, "max-iter", "many"), "max-iter"));
    assert_non_null(
        strstr(explorer_try_formula(x, &(formula_entries){"erf(z)+c"}, true), "formula"));
    assert_null(explorer_try_formula(x, &(formula_entries){"z^3+c"}, false));
    static const char *const pasted[] = {"--re", "--nonsense 1", "--re 'a", "--re 1 stray",
                                         "--",   "hello",        ""};
    for (size_t i = 0; i < G_N_ELEMENTS(pasted); i++) {
        explorer_say(x, NULL, false);
        assert_false(explorer_paste(x, pasted[i]));
        assert_true(x->is_error);
    }
    assert_false(explorer_open_file(x, "absent.kfr"));
    assert_non_null(strstr(x->message, "absent.kfr"));
    g_autofree char *after = view_command(x->view, NULL);
    assert_string_equal(before, after);
}

static void locations_and_palettes_open(void **state) {
    explorer *x = *state;
    g_file_set_contents("two.map", "0 0 0\n255 0 0\n0 0 255\n", -1, NULL);
    assert_true(explorer_open_file(x, "two.map"));
    assert_non_null(strstr(esc_get(x->view, "palette"), "#ff0000"));
    assert_true(explorer_paste(x, "Re: 0.25\nIm: 0.5\nZoom: 4\nIterations: 99\n"));
    assert_option(x, "radius", "0.5");
    assert_option(x, "device", "reference");
}

static void searches_move_the_view_unless_the_user_does(void **state) {
    explorer *x = *state;
    assert_true(explorer_paste(x, "--re -1.75 --im 0.001 --radius 0.3"));
    explorer_act(x, "minibrot");
    explorer_act(x, "zoom-out");
    WAIT_UNTIL(!x->tasks->len);
    assert_option(x, "radius", "0.6");
    explorer_act(x, "zoom-in");
    assert_null(explorer_try_option(x, "max-iter", "777"));
    explorer_act(x, "minibrot");
    WAIT_UNTIL(!x->tasks->len);
    assert_option(x, "max-iter", "777");
    assert_true(g_str_has_prefix(esc_get(x->view, "re"), "-1.7548776"));
    assert_true(explorer_paste(
        x,
        "--formula burning-ship --re -1.762514108653812 --im -0.028079952373605 --radius 1e-12"));
    explorer_act(x, "unskew");
    WAIT_UNTIL(!x->tasks->len);
    assert_true(esc_is_set(x->view, "transform"));
}

static void bookmarks_are_never_lost(void **state) {
    explorer *x = *state;
    WAIT_UNTIL(explorer_is_finished(x));
    for (int i = 0; i < 2; i++) {
        explorer_act(x, "zoom-in");
        explorer_add_bookmark(x, "a/b");
        WAIT_UNTIL(!x->tasks->len);
    }
    g_autoptr(GPtrArray) paths = list_bookmarks();
    assert_int_equal(paths->len, 2);
    assert_true(explorer_open_file(x, "data/escapade/bookmarks/a-b.json"));
    assert_option(x, "radius", "0.625");
    explorer_rename_bookmark(x, "data/escapade/bookmarks/a-b.json", "c");
    explorer_rename_bookmark(x, "data/escapade/bookmarks/a-b 2.json", "c");
    explorer_remove_bookmark(x, "data/escapade/bookmarks/c 2.json");
    assert_true(explorer_open_file(x, "data/escapade/bookmarks/removed/c 2.png"));
    assert_option(x, "radius", "0.3125");
    for (const starting_place *place = starting_places; place->name; place++)
        assert_true(explorer_go_to_command(x, place->command));
}

static void an_edited_look_goes_back_too(void **state) {
    explorer *x = *state;
    explorer_act(x, "julia");
    assert_null(explorer_try_option(x, "palette", "red,blue"));
    explorer_act(x, "julia");
    assert_false(esc_is_set(x->view, "julia"));
    assert_option(x, "palette", "red,blue");
    assert_null(explorer_try_option(x, "palette", "ember"));
    explorer_act(x, "back");
    assert_true(esc_is_set(x->view, "julia"));
    assert_option(x, "palette", "ember");
    explorer_act(x, "undo");
    assert_option(x, "palette", "red,blue");
    assert_true(explorer_paste(x, "--re 0.25 --palette magma"));
    explorer_act(x, "back");
    assert_option(x, "palette", "red,blue");
}

static void an_early_export_has_the_fit_of_the_finished_frame(void **state) {
    explorer *x = *state;
    assert_true(explorer_paste(x, "--re -0.7453 --im 0.1127 --radius 0.01"));
    esc_options *view = view_copy(x->view);
    assert_null(view_read_command(x->context, view, "--size 64x16"));
    esc_set(x->context, view, "output", "early.png");
    explorer_export(x, view, false);
    assert_true(explorer_is_writing(x, "./early.png") && !explorer_is_writing(x, "other.png"));
    WAIT_UNTIL(!x->tasks->len && explorer_is_finished(x));
    g_autoptr(esc_options) written = view_new();
    assert_int_equal(esc_load_location(x->context, written, "early.png"), ESC_OK);
    assert_string_equal(esc_get(written, "color-mapping"), x->shown->mapping);
    assert_int_equal(view_number(written, "max-iter"), x->shown->max_iter);
}

static void bookmarks_become_an_animation(void **state) {
    explorer *x = *state;
    GStrvBuilder *stops = g_strv_builder_new();
    g_autofree char *folder = own_folder("bookmarks");
    static const char *const names[] = {"far", "near"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = free_path(folder, names[i], ".json");
        explorer_add_bookmark(x, names[i]);
        WAIT_UNTIL(!x->tasks->len);
        g_strv_builder_add(stops, path);
        explorer_act(x, "zoom-in");
    }
    esc_options *settings = view_new();
    esc_set(x->context, settings, "seconds", "0.1");
    esc_set(x->context, settings, "output", "frames");
    explorer_export_animation(x, settings, g_strv_builder_end(stops));
    g_strv_builder_unref(stops);
    WAIT_UNTIL(!x->tasks->len);
    assert_true(explorer_open_file(x, "frames/000002.png"));
    assert_option(x, "radius", "0.625");
}

static void an_export_can_be_cancelled(void **state) {
    explorer *x = *state;
    esc_options *view = view_copy(x->view);
    assert_null(view_read_command(x->context, view, "--size 50000x50000"));
    esc_set(x->context, view, "output", "poster.png");
    explorer_export(x, view, false);
    explorer_act(x, "zoom-in");
    assert_shows_its_view(x);
    WAIT_UNTIL(task_progress(x->tasks->pdata[0]).fraction > 0);
    task_cancel(x->tasks->pdata[0]);
    WAIT_UNTIL(!x->tasks->len);
    assert_false(g_file_test("poster.png", G_FILE_TEST_EXISTS) || x->is_error);
}

static void the_reference_draws_until_the_kernel_is_built(void **state) {
    explorer_close(*state);
    explorer *x = *state =
        open_at("--device auto --shape gpu --strategy short --max-iter 99", false, "/absent");
    bool has_stood_in = false;
    while (!explorer_is_finished(x)) {
        g_main_context_iteration(NULL, TRUE);
        has_stood_in |= x->shown && strstr(x->shown->engine, "reference");
    }
    assert_true(has_stood_in);
    assert_true(x->shown && strstr(x->shown->engine, "short"));
}

static void gradients_keep_their_palettes(void **state) {
    enum { COLORS = 100 };
    explorer *x = *state;
    for (size_t i = 0; esc_palette_at(i); i++) {
        uint8_t before[3 * COLORS], after[3 * COLORS];
        gradient g;
        assert_null(explorer_try_option(x, "palette", esc_palette_at(i)));
        esc_sample_palette(x->context, x->view, before, COLORS);
        assert_int_equal(gradient_fit(x->context, x->view, &g), ESC_OK);
        gradient_add(&g, 0.123);
        g_autofree char *text = gradient_text(&g);
        assert_null(explorer_try_option(x, "palette", text));
        esc_sample_palette(x->context, x->view, after, COLORS);
        for (size_t at = 0; at < sizeof before; at++)
            assert_in_range(abs(before[at] - after[at]), 0, 12);
        assert_int_equal(gradient_move(&g, 0, 2), g.count - 1);
        for (int removals = 0; removals < MOST_STOPS; removals++)
            gradient_remove(&g, 0);
        assert_int_equal(g.count, 2);
    }
}

static void every_change_can_be_undone_and_redone(void **state) {
    static const char *const changes[][2] = {
        {"palette", "srgb,#102030@0.0000,#ff8000@0.4321,#ffffff@1.0000"},
        {"palette", "ember"},
        {"gloss", "0.9"},
        {"max-iter", "77"},
        {"strategy", "short"},
        {"lock-colors", "true"},
        {"lock-colors", "false"},
        {"radius", "0.5"}};
    explorer *x = *state;
    g_autoptr(GPtrArray) commands = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i <= G_N_ELEMENTS(changes); i++) {
        WAIT_UNTIL(explorer_present_frame(x));
        g_ptr_array_add(commands, view_command(x->view, NULL));
        if (i < G_N_ELEMENTS(changes))
            assert_null(explorer_try_option(x, changes[i][0], changes[i][1]));
    }
    for (size_t step = 1; step <= 2 * G_N_ELEMENTS(changes); step++) {
        const bool undoes = step <= G_N_ELEMENTS(changes);
        explorer_act(x, undoes ? "undo" : "redo");
        g_autofree char *command = view_command(x->view, NULL);
        assert_string_equal(
            command,
            commands->pdata[undoes ? G_N_ELEMENTS(changes) - step : step - G_N_ELEMENTS(changes)]);
    }
    gradient g;
    assert_null(explorer_try_option(x, "palette", changes[0][1]));
    assert_int_equal(gradient_fit(x->context, x->view, &g), ESC_OK);
    g_autofree char *text = gradient_text(&g);
    assert_string_equal(text, changes[0][1]);
}

static void a_lock_holds_the_colours_that_are_shown(void **state) {
    explorer *x = *state;
    WAIT_UNTIL(explorer_is_finished(x));
    g_autofree char *mapping = g_strdup(x->shown->mapping);
    explorer_act(x, "lock");
    explorer_act(x, "zoom-in");
    assert_shows_its_view(x);
    assert_string_equal(x->shown->mapping, mapping);
    assert_null(explorer_try_option(x, "mix", "stripe"));
    assert_null(explorer_try_option(x, "stripe-density", "3"));
    assert_shows_its_view(x);
    assert_non_null(strstr(esc_get(x->view, "color-mapping"), "stripe"));
    explorer_act(x, "lock");
    assert_shows_its_view(x);
    assert_false(g_str_has_prefix(x->shown->mapping, mapping));
}

static void the_light_stays_on_when_a_part_of_it_changes(void **state) {
    explorer *x = *state;
    static const char *const looks[] = {"--coloring lit", "--coloring auto",
                                        "--coloring log --relief 1"};
    for (size_t i = 0; i < G_N_ELEMENTS(looks); i++) {
        assert_true(explorer_paste(x, looks[i]));
        assert_true(view_relief(x->view) == 1);
        assert_null(explorer_try_option(x, "light", "0.01"));
        assert_true(view_relief(x->view) == 1);
    }
}

static void a_resize_keeps_the_finished_picture(void **state) {
    explorer *x = *state;
    WAIT_UNTIL(explorer_is_finished(x));
    const frame *finished = x->shown;
    explorer_resize(x, WIDTH + 10, HEIGHT);
    explorer_resize(x, WIDTH + 20, HEIGHT);
    while (!explorer_is_finished(x)) {
        assert_true(x->kept == finished && x->kept_motion.shift == 10);
        g_main_context_iteration(NULL, TRUE);
    }
    assert_null(x->kept);
}

static void a_preview_is_smooth(void **state) {
    explorer *x = *state;
    uint8_t rgb[HEIGHT][WIDTH][3];
    esc_canvas *canvas = esc_canvas_create();
    assert_int_equal(esc_canvas_aim(x->context, canvas, x->view), ESC_OK);
    assert_int_equal(esc_canvas_compute(x->context, canvas, 16), ESC_OK);
    assert_int_equal(esc_canvas_paint(x->context, canvas, x->view, &rgb[0][0][0]), ESC_OK);
    esc_canvas_destroy(&canvas);
    int largest = 0;
    for (size_t row = 1; row < HEIGHT; row++)
        for (size_t col = 1; col < WIDTH; col++)
            largest = MAX(largest, abs(rgb[row][col][2] - rgb[row - 1][col - 1][2]));
    assert_in_range(largest, 8, 2 * 256 / 16);
}

static void files_of_several_entries_are_offered(void **state) {
    explorer *x = *state;
    g_file_set_contents(
        "two.par",
        "One { type=mandel center-mag=0/0/1 }\nThe other { type=mandel center-mag=0.25/0/1 }\n", -1,
        NULL);
    g_file_set_contents("two.ugr",
                        "a { gradient: index=0 color=1 }\nb { gradient: index=0 color=255 }\n", -1,
                        NULL);
    g_file_set_contents("locations.txt", "64 48 0 0 1 1 99 1 same\n64 48 1 0 2 1 99 1 same\n", -1,
                        NULL);
    static const char *const wanted[][3] = {{"two.par", "re", "0.25"},
                                            {"two.ugr", "palette", "#ff0000"},
                                            {"locations.txt", "re", "1.5"}};
    for (size_t i = 0; i < G_N_ELEMENTS(wanted); i++) {
        assert_true(explorer_open_file(x, wanted[i][0]));
        assert_int_equal(g_strv_length(x->offered_entries), 2);
        assert_true(explorer_open_entry(x, x->offered_path, x->offered_entries[1]));
        assert_non_null(strstr(esc_get(x->view, wanted[i][1]), wanted[i][2]));
    }
}

static void saved_palettes_are_never_replaced(void **state) {
    explorer *x = *state;
    assert_null(explorer_try_option(x, "palette", "red,blue"));
    explorer_save_palette(x, "mine");
    assert_null(explorer_try_option(x, "palette", "tide"));
    explorer_save_palette(x, "mine");
    assert_true(explorer_open_file(x, "data/escapade/palettes/mine.palette"));
    assert_option(x, "palette", "#ff0000,#0000ff");
    assert_true(explorer_open_file(x, "data/escapade/palettes/mine 2.palette"));
    assert_non_null(strstr(esc_get(x->view, "palette"), "#050b2e"));
}

static void messages_name_no_option(void **state) {
    (void)state;
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++) {
        g_autofree char *said = g_strdup_printf("--%s: %s", option->name, option->help);
        g_autofree char *worded = in_viewer_words(said);
        assert_null(strstr(worded, "--"));
    }
    g_autofree char *worded =
        in_viewer_words("--re takes no 'z--c'; add --no-fp64; try a larger --max-iter");
    assert_string_equal(worded, "the real part takes no 'z--c'; try a larger limit");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, stop)

/* Of support.h, whose other names clash with the viewer's. */
int enter_scratch(void **state);
int leave_scratch(void **state);

int main(void) {
    void *scratch = NULL;
    if (enter_scratch(&scratch))
        return 1;
    g_autofree char *folder = g_get_current_dir();
    static const char *const places[][2] = {
        {"XDG_STATE_HOME", "state"}, {"XDG_DATA_HOME", "data"}, {"XDG_CACHE_HOME", "cache"}};
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        g_autofree char *path = g_build_filename(folder, places[i][1], NULL);
        g_setenv(places[i][0], path, TRUE);
    }
    const struct CMUnitTest tests[] = {
        TEST(frames_are_what_render_gives),
        TEST(the_old_frame_follows_each_move),
        TEST(a_box_fills_the_picture),
        TEST(history_survives_a_restart),
        TEST(a_released_history_opens),
        TEST(released_settings_and_locks_open),
        TEST(an_unreadable_history_is_kept),
        TEST(a_typed_place_keeps_every_digit),
        TEST(mistakes_change_nothing),
        TEST(a_name_shows_its_parameters_and_changing_one_keeps_the_place),
        TEST(locations_and_palettes_open),
        TEST(searches_move_the_view_unless_the_user_does),
        TEST(bookmarks_are_never_lost),
        TEST(bookmarks_become_an_animation),
        TEST(an_edited_look_goes_back_too),
        TEST(an_early_export_has_the_fit_of_the_finished_frame),
        TEST(an_export_can_be_cancelled),
        TEST(the_reference_draws_until_the_kernel_is_built),
        TEST(gradients_keep_their_palettes),
        TEST(every_change_can_be_undone_and_redone),
        TEST(a_lock_holds_the_colours_that_are_shown),
        TEST(the_light_stays_on_when_a_part_of_it_changes),
        TEST(a_resize_keeps_the_finished_picture),
        TEST(a_preview_is_smooth),
        TEST(files_of_several_entries_are_offered),
        TEST(saved_palettes_are_never_replaced),
        TEST(messages_name_no_option),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    return leave_scratch(&scratch) || failures;
}
