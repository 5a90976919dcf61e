/* esc_render_into() and planes on a device, against what the files hold; and how much memory
 * there is. */
#include "client.h"

#include "base/os/memory.h"
#include "codecs/field_reader.h"
#include "engine/reference/compare.h"

#include <png.h>

enum { WIDTH = 90, HEIGHT = 70, PIXELS = WIDTH * HEIGHT, GUARD = 0xcd };

typedef struct {
    uint64_t count;
    float offset, distance;
    uint8_t rgb[3], untouched;
} record;

static esc_context *context;
static record wanted[PIXELS], got[PIXELS];

static esc_options *options_of(const char *words) {
    esc_options *options = esc_options_create();
    REQUIRE(options && options_set_words(options, "size=90x70", &why) &&
            options_set_words(options, words, &why));
    return options;
}

static void read_files(const char *words) {
    uint8_t pixels[PIXELS][3];
    sample samples[PIXELS];
    float distances[PIXELS];
    mapped_file file;
    stored_field stored;
    png_image png = {.version = PNG_IMAGE_VERSION};
    assert_string_equal(
        call_library(esc_render, "size=90x70 %s channels=distance output=a.png field=a.npy", words)
            .error,
        "");
    REQUIRE(map_file("a.npy", &file, &why) && parse_field(file.bytes, file.size, &stored, &why));
    const region whole = region_of_rows(WIDTH, 0, HEIGHT);
    read_field_region(&stored, &whole, (planes){samples, {[CHANNEL_distance] = distances}});
    unmap_file(&file);
    assert_true(png_image_begin_read_from_file(&png, "a.png"));
    assert_true(png_image_finish_read(&png, NULL, pixels, 0, NULL));
    memset(wanted, GUARD, sizeof wanted);
    for (size_t i = 0; i < PIXELS; i++) {
        wanted[i].count = samples[i].count;
        wanted[i].offset = samples[i].offset;
        wanted[i].distance = distances[i];
        memcpy(wanted[i].rgb, pixels[i], 3);
    }
}

static void check_region(const esc_options *options, esc_region area) {
    record *corner = &got[area.top * WIDTH + area.left], guard;
    const ptrdiff_t across = sizeof(record), down = WIDTH * sizeof(record);
    const esc_plane targets[] = {{"count", ESC_UINT64, &corner->count, across, down},
                                 {"rgb", ESC_RGB8, corner->rgb, across, down},
                                 {"distance", ESC_FLOAT32, &corner->distance, across, down},
                                 {"offset", ESC_FLOAT32, &corner->offset, across, down}};
    memset(got, GUARD, sizeof got);
    memset(&guard, GUARD, sizeof guard);
    if (esc_render_into(context, options, &area, targets, COUNT_OF(targets)))
        FAIL_TEST("%s", esc_error(context));
    for (uint32_t i = 0; i < PIXELS; i++) {
        const bool is_within =
            i % WIDTH - area.left < area.width && i / WIDTH - area.top < area.height;
        assert_memory_equal(&got[i], is_within ? &wanted[i] : &guard, sizeof guard);
    }
}

static void any_region_is_a_crop_of_the_files(void **state) {
    static const char *const views[] = {"max-iter=auto", "im=0.2 relief=1 coloring=histogram",
                                        "im=0.2 aa=3 adaptive=true device=all",
                                        "im=0.2 aa=2 relief=1 device=reference",
                                        "re=0 im=1 radius=1e-40 coloring=distance verify=true"};
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        esc_options *options = options_of(views[i]);
        read_files(views[i]);
        check_region(options, (esc_region){0, 0, WIDTH, HEIGHT});
        check_region(options, (esc_region){0, 20, WIDTH, 40});
        for (int round = 0; round < 4; round++) {
            const uint32_t left = random_below(&seed, WIDTH), top = random_below(&seed, HEIGHT);
            check_region(options, (esc_region){left, top, 1 + random_below(&seed, WIDTH - left),
                                               1 + random_below(&seed, HEIGHT - top)});
        }
        esc_options_destroy(&options);
    }
}

static void packed_counts_need_no_strides_and_no_file(void **state) {
    static uint32_t counts[PIXELS];
    uint32_t width = 0, height = 0;
    uint64_t limit = 0;
    esc_options *options = options_of("im=0.2 output=never.png");
    read_files("im=0.2");
    esc_get_size(options, &width, &height);
    assert_int_equal(width * height, PIXELS);
    assert_int_equal(esc_choose_limit(context, options, &limit), ESC_OK);
    assert_int_equal(strtoull(esc_get(options, "max-iter"), NULL, 10), limit);
    assert_int_equal(
        esc_render_into(context, options, NULL, &(esc_plane){"count", ESC_UINT32, counts}, 1),
        ESC_OK);
    for (size_t i = 0; i < PIXELS; i++)
        assert_int_equal(counts[i], wanted[i].count);
    assert_false(path_exists("never.png"));
    esc_options_destroy(&options);
}

static void mistakes_are_named(void **state) {
    static const struct {
        esc_plane plane;
        esc_region area;
        const char *cause;
    } cases[] = {
        {{"colour", ESC_RGB8, got}, {0, 0, 1, 1}, "no channel 'colour'"},
        {{"count", ESC_FLOAT32, got}, {0, 0, 1, 1}, "that type"},
        {{"offset", ESC_FLOAT32, NULL}, {0, 0, 1, 1}, "memory"},
        {{"rgb", ESC_RGB8, got}, {89, 0, 2, 1}, "not within"},
        {{"rgb", ESC_RGB8, got}, {2, UINT32_MAX, 1, 2}, "not within"},
        {{"rgb", ESC_RGB8, got}, {0, 0, 0, 1}, "empty"},
    };
    esc_options *options = options_of("");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(esc_render_into(context, options, &cases[i].area, &cases[i].plane, 1),
                         ESC_ERROR_INPUT);
        ASSERT_CONTAINS(esc_error(context), cases[i].cause);
    }
    esc_options_destroy(&options);
}

static void planes_may_stay_on_the_device(void **state) {
    scene *s = scene_from_words("size=90x70 re=0 im=1 radius=1e-40 max-iter=200 channels=distance",
                                256, &why);
    const region whole = region_of_rows(WIDTH, 0, HEIGHT);
    plan p = default_plan(test_device(), find_arithmetic("deep"), find_strategy("replenish"),
                          SHAPE_AUTO);
    kernel_params params;
    device_planes kept;
    planes read;
    p.band_pixels = 1001;
    REQUIRE(s && prepare_params(p.arithmetic, &s->request, NULL, &silent, &params, &why));
    renderer *r = renderer_create(test_device(), &p, &params, &silent, &why);
    REQUIRE(r && device_planes_allocate(&kept, test_device(), PIXELS, params.channels, &why));
    REQUIRE(render_region(r, &whole, (planes){.on_device = &kept}, 0, &why));
    REQUIRE(planes_allocate(&read, PIXELS, params.channels, &why) &&
            device_planes_read(&kept, test_device()->queues, read, PIXELS, &why));
    REQUIRE(check_planes(&params, &whole, read, &silent, &why));
    planes_free(&read);
    device_planes_free(&kept);
    renderer_destroy(r);
    params_free(&params);
    scene_destroy(s);
}

#define VERSION_1(top) "36 27 0:32 " top " /groups rw shared:9 - cgroup cgroup rw,cpu,memory\n"
#define VERSION_2 "46 27 0:42 / /groups rw - cgroup2 cgroup2 rw,nsdelegate\n"

static void a_containers_limit_is_found(void **state) {
    static const struct {
        const char *groups, *mounts, *script;
        uint64_t limit;
    } cases[] = {
        {"0::/\n", VERSION_2, "echo 5000000000 >memory.max", 5000000000},
        {"0::/a/b\n", VERSION_2, "echo max >a/b/memory.max", UINT64_MAX},
        {"0::/a/b\n", VERSION_2, "echo 9 >a/b/memory.max; echo 7 >a/memory.max", 7},
        {"0::/a/b\n", VERSION_2, "echo 6 >a/b/memory.max; echo 7 >memory.max", 6},
        {"0::/a\n", VERSION_2, "echo 6 >a/b/memory.max; echo 7 >../memory.max", UINT64_MAX},
        {"5:pids:/\n4:cpu,memory:/a/b\n0::/\n", VERSION_2 VERSION_1("/"),
         "echo 9223372036854771712 >a/b/memory.limit_in_bytes; echo 8 >a/memory.limit_in_bytes", 8},
        {"4:memory:/x y/a\n", VERSION_1("/x\\040y"), "echo 5 >a/memory.limit_in_bytes", 5},
        {"4:memory:/pod/x\n", VERSION_1("/pod/x"), "echo hierarchical_memory_limit 4 >memory.stat",
         4},
        {"4:memory:/xy\n", VERSION_1("/x"), "echo 5 >memory.limit_in_bytes", UINT64_MAX},
        {"nonsense\n0::/\n", "nonsense - \n" VERSION_2, "echo >memory.max", UINT64_MAX},
    };
    assert_int_equal(control_group_memory("machine"), UINT64_MAX);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        must("rm -rf machine; mkdir -p machine/proc/self machine/groups/a/b; (cd machine/groups; "
             "%s)",
             cases[i].script);
        write_text("machine/proc/self/cgroup", cases[i].groups);
        write_text("machine/proc/self/mountinfo", cases[i].mounts);
        assert_int_equal(control_group_memory("machine"), cases[i].limit);
    }
    assert_in_range(usable_memory(), 1 << 20, control_group_memory(""));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_region_is_a_crop_of_the_files),
        cmocka_unit_test(packed_counts_need_no_strides_and_no_file),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(planes_may_stay_on_the_device),
        cmocka_unit_test(a_containers_limit_is_found),
    };
    setenv("POCL_DEVICES", "pthread basic", 1);
    context = esc_context_create();
    const int failed = cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
    esc_context_destroy(&context);
    return failed;
}
