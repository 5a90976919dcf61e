/* What the viewer asks of the library, with no window. */
#include "support.h"

#include "jobs/still/canvas.h"
#include "options/navigation.h"

#include <math.h>

static esc_context *context;
#define SUCCEEDS(call) assert_string_equal((call) == ESC_OK ? "" : esc_error(context), "")

static esc_options *options_of(const char *words) {
    esc_options *options = esc_options_create();
    REQUIRE(options && options_set_words(options, words, &why));
    return options;
}

static void a_zoom_keeps_the_point_under_the_pointer(void **state) {
    static const char *const views[] = {
        "radius=1.25", "re=-1.25 im=0.04 radius=1e-300",
        "im=1 radius=3e-3000 rotate=40 flip=true transform=1,0.5,0,2"};
    uint64_t seed = 1;
    for (size_t i = 0; i < 60; i++) {
        esc_options *options = options_of(views[i % COUNT_OF(views)]);
        const double x = random_between(&seed, 0, 1920), y = random_between(&seed, 0, 1080);
        /* Centring a copy on the pointer names the point that is under it. */
        esc_options *mark = esc_options_copy(options);
        SUCCEEDS(esc_navigate(context, mark, &(esc_move){x, y, 960, 540, 1, 0}));
        for (int step = 0; step < 10; step++)
            SUCCEEDS(esc_navigate(context, options,
                                  &(esc_move){x, y, x, y, random_between(&seed, 0.5, 3),
                                              random_between(&seed, -90, 90)}));
        scene *before = scene_create(mark, &why), *after = scene_create(options, &why);
        REQUIRE(before && after);
        const point at = pixels_from_middle(&after->request.grid, before->request.grid.re,
                                            before->request.grid.im);
        assert_true(hypot(at.x + 960 - x, at.y + 540 - y) < 1e-5);
        scene_destroy(before);
        scene_destroy(after);
        esc_options_destroy(&mark);
        esc_options_destroy(&options);
    }
}

static void panning_keeps_pixels_and_the_orbit(void **state) {
    static const char *const views[] = {"re=-0.6 im=0.3 radius=1e-1 precision=f64",
                                        "re=0 im=1 radius=1e-300"};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        esc_options *options = options_of(views[i]);
        esc_canvas *canvas = esc_canvas_create();
        REQUIRE(options_set_words(options, "size=80x50 max-iter=1500", &why));
        SUCCEEDS(esc_navigate(context, options, &(esc_move){.zoom = 1}));
        SUCCEEDS(esc_canvas_aim(context, canvas, options));
        SUCCEEDS(esc_canvas_compute(context, canvas, 4));
        const canvas_state *inside = (const canvas_state *)canvas; /* its first member */
        assert_int_equal(inside->known, 20 * 13);
        SUCCEEDS(esc_canvas_compute(context, canvas, 1));
        SUCCEEDS(esc_navigate(context, options, &(esc_move){0, 0, 7, -3, 1, 0}));
        SUCCEEDS(esc_canvas_aim(context, canvas, options));
        assert_int_equal(inside->known, 73 * 47);
        assert_float_equal(inside->request->grid.shift.x, i ? 7 : 0, 1e-6);
        SUCCEEDS(esc_canvas_compute(context, canvas, 1));

        scene *s = scene_create(options, &why);
        REQUIRE(s);
        planes fresh = compute_scene(s, inside->devices.params.arithmetic, NULL);
        size_t differing = 0;
        for (size_t k = 0; k < (size_t)80 * 50; k++)
            differing += fresh.samples[k].count != inside->planes.samples[k].count;
        assert_in_range(differing, 0, 4); /* Kept pixels were rounded from another centre. */
        planes_free(&fresh);
        scene_destroy(s);
        esc_canvas_destroy(&canvas);
        esc_options_destroy(&options);
    }
}

static void pixels_that_a_pan_uncovers_are_painted_as_inside(void **state) {
    enum { WIDTH = 40, HEIGHT = 30 };
    uint8_t pixels[HEIGHT][WIDTH][3];
    esc_options *options = options_of("size=40x30 re=1 radius=0.1 max-iter=50 inside=#123456");
    esc_canvas *canvas = esc_canvas_create();
    /* Twice, so that the allocator has old samples to hand back. */
    for (int pan = 0; pan < 2; pan++) {
        SUCCEEDS(esc_canvas_aim(context, canvas, options));
        SUCCEEDS(esc_canvas_compute(context, canvas, 1));
        SUCCEEDS(esc_navigate(context, options, &(esc_move){0, 0, 10, 0, 1, 0}));
    }
    SUCCEEDS(esc_canvas_aim(context, canvas, options));
    SUCCEEDS(esc_canvas_paint(context, canvas, options, pixels[0][0]));
    for (size_t row = 0; row < HEIGHT; row++)
        for (size_t col = 0; col < WIDTH; col++)
            assert_int_equal(!memcmp(pixels[row][col], "\x12\x34\x56", 3), col < 10);
    esc_canvas_destroy(&canvas);
    esc_options_destroy(&options);
}

static void minibrots_are_found(void **state) {
    const outcome *run = must("escapade info --re -1.76 --im 0.01 --radius 0.1 --find-minibrot");
    ASSERT_CONTAINS(run->out, "\"re\": \"-1.75487766624");
    ASSERT_CONTAINS(run->err, "period 3");
    /* Near i at 1e-100, one is about the square of that in size. It must be black, amid pixels that
     * are not. */
    must("escapade info --re 3e-101 --im 1 --radius 1e-100 --size 9x9 --find-minibrot -o "
         "found.json");
    esc_options *options = options_of("");
    SUCCEEDS(esc_load_location(context, options, "found.json"));
    scene *s = scene_create(options, &why);
    REQUIRE(s);
    assert_in_range(-s->request.grid.exponent, 640, 720);
    assert_int_equal(precise_count(&s->request, 4, 4), 0);
    assert_int_not_equal(precise_count(&s->request, 0, 0), 0);
    scene_destroy(s);
    esc_options_destroy(&options);
    ASSERT_CONTAINS(shell("escapade info --re 3 --radius 0.01 --find-minibrot")->err, "found none");
}

static void only_the_callers_own_limit_goes_to_a_minibrot(void **state) {
    static const char *const limits[][2] = {{"777", "777"}, {"auto", "auto"}, {NULL, "auto"}};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        esc_options *options = options_of("re=-1.76 im=0.01 radius=0.1 size=16x9");
        SUCCEEDS(esc_set(context, options, "max-iter", limits[i][0]));
        SUCCEEDS(esc_choose_limit(context, options, NULL));
        SUCCEEDS(esc_find_minibrot(context, options));
        assert_string_equal(esc_get(options, "max-iter"), limits[i][1]);
        esc_options_destroy(&options);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_zoom_keeps_the_point_under_the_pointer),
        cmocka_unit_test(panning_keeps_pixels_and_the_orbit),
        cmocka_unit_test(pixels_that_a_pan_uncovers_are_painted_as_inside),
        cmocka_unit_test(minibrots_are_found),
        cmocka_unit_test(only_the_callers_own_limit_goes_to_a_minibrot),
    };
    context = esc_context_create();
    const int failed = cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
    esc_context_destroy(&context);
    return failed;
}
