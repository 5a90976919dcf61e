/* The command, as a user meets it. */
#include "support.h"

#define SMALL "--size 64x48 --max-iter 200 --quiet"

static void bad_input_gets_one_line_and_touches_nothing(void **state) {
    static const char *const cases[][2] = {
        {"--frobnicate", "unknown option --frobnicate"},
        {"--radious 1", "did you mean --radius"},
        {"--levels 3", "no option --levels"},
        {"--size 0x5", "--size takes WxH"},
        {"--size 1000001x5", "1000000"},
        {"--size 5x5x5", "--size takes"},
        {"--radius -1", "--radius takes a decimal number above 0"},
        {"--radius 0.0e5", "--radius takes"},
        {"--radius 1e-99999999999999999999", "a million digits"},
        {"--zoom 1e99999999999999999999", "a million digits"},
        {"--radius 1e200", "--radius takes at most"},
        {"--re nan", "--re takes"},
        {"--re 1e999", "--re, --im and --radius take at most"},
        {"--im 0x10", "--im takes"},
        {"--re 0.5abc", "'0.5abc'"},
        {"--re -0,75", "decimal comma"},
        {"--re", "--re needs a value"},
        {"--bailout inf", "--bailout takes"},
        {"--max-iter 0", "from 1 to 1000000000000000000, or auto"},
        {"--max-iter 2e18", "--max-iter takes"},
        {"--max-iter 1.5", "--max-iter takes"},
        {"--julia 1", "RE,IM"},
        {"--bounds 1,0,0,1", "minimum below its maximum"},
        {"--bounds 0,1,0,1 --re 0", "both set the view"},
        {"--radius 1 --zoom 2", "both set the view"},
        {"--transform 1,2,2,4", "--transform flattens"},
        {"--strategy fast", "long|short|replenish"},
        {"--precision f16", "--precision takes"},
        {"--device no-such-device", "--device takes"},
        {"--power 17", "from 2 to 16"},
        {"--palette no-such-palette", "--palette takes"},
        {"--inside mauveish", "--inside takes"},
        {"--precision fixed32 --frac-bits 29", "the limit is 28"},
        {"--precision fixed32 --bailout 1e6", "would overflow"},
        {"--precision fixed64 --power 3", "only z^2 + c"},
        {"--frac-bits 13", "needs --precision fixed32"},
        {"--field no/such/folder.npy", "--field: cannot write"},
        {"--stats .", "--stats: cannot write"},
        {"-o picture.gif", "takes a .png"},
        {"--field kept.png", "a file of their own"},
        {"missing.json", "missing.json: cannot read"},
    };
    write_text("kept.png", "precious");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const outcome *run = shell("escapade render -o kept.png %s", cases[i][0]);
        ASSERT_CONTAINS(run->err, cases[i][1]);
        assert_int_equal(run->status, 2);
        assert_ptr_equal(strchr(run->err, '\n'), run->err + strlen(run->err) - 1);
        assert_string_equal(must("ls -A; cat kept.png")->out, "kept.png\nprecious");
    }
    must("rm kept.png");
}

static void help_names_every_option_and_table_row(void **state) {
    const outcome *run =
        must("escapade render --help; escapade --version; escapade --help | tail -n 20");
    for (const esc_option_info *option = esc_option_at(0); option;) {
        if (strstr(option->commands, "render"))
            ASSERT_CONTAINS(run->out, option->name);
        option = esc_option_at(find_option(option->name) + 1);
    }
    for (size_t i = 0; i < strategy_count; i++)
        ASSERT_CONTAINS(option_table[OPT_STRATEGY].info.syntax, strategies[i].name);
    for (size_t i = 0; i < arithmetic_count; i++)
        ASSERT_CONTAINS(option_table[OPT_PRECISION].info.syntax, arithmetics[i].name);
    ASSERT_CONTAINS(run->out, esc_version());
    assert_int_equal(shell("escapade")->status, 2);
}

static void a_png_draws_itself_again(void **state) {
    must("escapade render " SMALL
         " --julia=-0.8,0.156 --zoom 3 --rotate 33.3 --palette jet -o a.png");
    must("escapade render a.png -o b.png && cmp a.png b.png");
    must("escapade info a.png >a.json && escapade render a.json -o b.png && cmp a.png b.png");
    ASSERT_CONTAINS(must("escapade info a.png --size 10x20")->out, "\"size\": \"10x20\"");
    must("escapade render " SMALL
         " --bounds -2,1,-1,0.5 -o a.png && escapade render a.png -o b.png && cmp a.png b.png");
    assert_null(strstr(must("escapade info a.png --radius 1")->out, "bounds"));
}

static void coordinates_keep_every_digit(void **state) {
    write_text("bare.json", "{\"re\": -0.123456789012345678901234567890123, \"max_iter\": 10}");
    ASSERT_CONTAINS(must("escapade info bare.json")->out,
                    "\"-0.123456789012345678901234567890123\"");
    ASSERT_CONTAINS(must("escapade info --re \u22120.5 --max-iter 1")->out, "\"re\": \"-0.5\"");
}

static void a_location_cannot_choose_the_output(void **state) {
    write_text("sly.json", "{\"re\": \"0\", \"output\": \"planted.png\"}");
    ASSERT_CONTAINS(
        must("escapade render sly.json --field f.npy " SMALL " && test ! -e planted.png")->err,
        "ignoring");
}

static void with_no_driver_the_reference_draws(void **state) {
    const outcome *run = must("mkdir -p none && OCL_ICD_VENDORS=$PWD/none escapade render " SMALL
                              " --field f.npy --stats /dev/stdout | cat");
    ASSERT_CONTAINS(run->err, "install");
    ASSERT_CONTAINS(run->out, "\"device\": \"reference\"");
    assert_int_equal(shell("OCL_ICD_VENDORS=$PWD/none escapade verify")->status, 1);
}

static void a_coarse_precision_warns_and_draws(void **state) {
    ASSERT_CONTAINS(must("escapade render " SMALL " --precision f32 --im 0.1 --radius 1e-9")->err,
                    "too coarse");
}

static void interruption_leaves_nothing(void **state) {
    for (int on_reference = 0; on_reference < 2; on_reference++) {
        const outcome *run = shell(
            "mkdir -p empty && cd empty && timeout --preserve-status -k 20 -s INT 1 $ESCAPADE "
            "render --re -0.1 --radius 0.01 --no-shortcuts --max-iter 4000000000 --precision f64 "
            "--device %s",
            on_reference ? "reference" : "auto");
        assert_int_equal(run->status, 130);
        assert_string_equal(must("ls -A empty")->out, "");
    }
}

static void a_full_disk_leaves_the_old_file(void **state) {
    write_text("old.npy", "precious");
    const outcome *run =
        shell("ulimit -f 8; escapade render " SMALL " --device reference --field old.npy");
    assert_int_equal(run->status, 1);
    ASSERT_CONTAINS(run->err, "cannot write");
    assert_string_equal(must("cat old.npy; ls -A | grep -c tmp || true")->out, "precious0\n");
}

/* PoCL's own switch for extra build options makes a real miscompiled kernel. */
static void verify_fails_on_a_wrong_kernel(void **state) {
    const char *only = "--device pocl --strategy long --precision f32 --shape cpu";
    ASSERT_CONTAINS(must("escapade verify %s", only)->out, "2 passed, 0 failed");
    const outcome *run = shell("XDG_CACHE_HOME=$PWD/wrong POCL_CACHE_DIR=$PWD/wrong "
                               "POCL_EXTRA_BUILD_FLAGS=-cl-fast-relaxed-math escapade verify %s",
                               only);
    assert_int_equal(run->status, 1);
    ASSERT_CONTAINS(run->out, "FAILED: column");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_input_gets_one_line_and_touches_nothing),
        cmocka_unit_test(help_names_every_option_and_table_row),
        cmocka_unit_test(a_png_draws_itself_again),
        cmocka_unit_test(coordinates_keep_every_digit),
        cmocka_unit_test(a_location_cannot_choose_the_output),
        cmocka_unit_test(with_no_driver_the_reference_draws),
        cmocka_unit_test(a_coarse_precision_warns_and_draws),
        cmocka_unit_test(interruption_leaves_nothing),
        cmocka_unit_test(a_full_disk_leaves_the_old_file),
        cmocka_unit_test(verify_fails_on_a_wrong_kernel),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
