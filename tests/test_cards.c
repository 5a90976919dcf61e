/* Real cards, as their drivers describe them. */
#include "support.h"

#include "base/text.h"
#include "engine/opencl/advice.h"

#include <unistd.h>

static device cards[] = {
    {.name = "Intel(R) Arc(TM) A380 Graphics",
     .platform = "Intel(R) OpenCL Graphics",
     .compute_units = 128,
     .megahertz = 2450},
    {.name = "Apple M2",
     .platform = "Apple",
     .compute_units = 10,
     .megahertz = 1000,
     .shares_memory = true},
    {.name = "gfx1101",
     .vendor_id = VENDOR_AMD,
     .platform = "AMD Accelerated Parallel Processing",
     .compute_units = 30,
     .megahertz = 2254},
    {.name = "AMD Radeon RX 7800 XT (radeonsi, navi32)",
     .platform = "rusticl",
     .compute_units = 60,
     .megahertz = 2254},
    {.name = "Intel(R) Arc(TM) A770 Graphics",
     .platform = "Intel(R) OpenCL Graphics",
     .compute_units = 512,
     .megahertz = 2400},
    {.name = "Intel(R) Arc(TM) B580 Graphics",
     .platform = "Intel(R) OpenCL Graphics",
     .compute_units = 160,
     .least_sub_group = 16,
     .megahertz = 2850},
    {.name = "NVIDIA GeForce RTX 4070",
     .platform = "NVIDIA CUDA",
     .compute_units = 46,
     .megahertz = 2475},
};

static void each_card_is_filled_but_not_flooded(void **state) {
    /* The makers' own counts of lanes, and of the work-items that can be resident. */
    static const uint32_t lanes[] = {1024, 1280, 3840, 3840, 4096, 2560, 5888};
    static const uint32_t resident[] = {16384, 10240, 61440, 61440, 65536, 40960, 70656};
    device *ranked[MAX_DEVICES];
    for (size_t i = 0; i < COUNT_OF(cards); i++) {
        cards[i].is_gpu = true;
        cards[i].unit_lanes = lanes_of_a_unit(&cards[i]);
        const plan p =
            default_plan(&cards[i], find_arithmetic("f32"), find_strategy("replenish"), SHAPE_AUTO);
        assert_int_equal(cards[i].compute_units * cards[i].unit_lanes, lanes[i]);
        assert_in_range(plan_items(&p), 4 * lanes[i], resident[i]);
    }
    rank_devices(&(device_list){cards, COUNT_OF(cards)}, ranked);
    ASSERT_CONTAINS(ranked[0]->name, "4070");
    ASSERT_CONTAINS(ranked[5]->name, "A380");
}

static void keep(void *text, esc_log_level level, const char *line) {
    buffer_printf(text, "%s\n", line);
}

static void a_gpu_with_no_driver_gets_advice_once(void **state) {
    char cache[256];
    buffer said = {0};
    reporter log = {.lock = MUTEX_INITIALIZER, .log = keep, .log_user = &said};
    device intel = {.name = "Intel(R) UHD Graphics", .is_gpu = true};
    const device_list offered = {&intel, 1};
    REQUIRE(getcwd(cache, sizeof cache) && !setenv("XDG_CACHE_HOME", cache, 1));
    /* An Intel and an NVIDIA GPU, and AMD's sound. */
    must("add() { mkdir -p pci/$1 && echo $2 >pci/$1/class && echo $3 >pci/$1/vendor; }; "
         "add a 0x030000 0x8086; add b 0x030200 0x10de; add c 0x040300 0x1002");
    advise_on_missing_gpus(&offered, "pci", false, &log);
    ASSERT_CONTAINS(buffer_text(&said), "nvidia-opencl-icd");
    assert_false(contains(said.data, "AMD") || contains(said.data, "Intel"));
    buffer_truncate(&said, 0);
    advise_on_missing_gpus(&offered, "pci", false, &log);
    assert_int_equal(said.size, 0);
    advise_on_missing_gpus(&offered, "pci", true, &log);
    assert_true(said.size > 0);
    buffer_free(&said);
}

static void devices_come_as_json_too(void **state) {
    const outcome *run = must("escapade devices --json | /usr/bin/python3 -m json.tool");
    ASSERT_CONTAINS(run->out, "\"fp64_rate\": ");
    ASSERT_CONTAINS(must("escapade devices")->out, "measured: fp64 at 1/");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_card_is_filled_but_not_flooded),
        cmocka_unit_test(devices_come_as_json_too),
        cmocka_unit_test(a_gpu_with_no_driver_gets_advice_once),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
