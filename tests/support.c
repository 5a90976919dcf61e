#include "support.h"

#include "base/text.h"
#include "engine/reference/direct.h"

#include <sys/wait.h>
#include <unistd.h>

failure why;
reporter silent = {.lock = MUTEX_INITIALIZER};

device *test_device(void) {
    static device_list list;
    REQUIRE(discover_devices(&list, &why));
    const char *other = getenv("ESCAPADE_TEST_DEVICE");
    device *d = find_device(&list, other ? other : "pocl", &why);
    REQUIRE(d);
    return d;
}

static char scratch[] = "/tmp/escapade-test-XXXXXX";

int enter_scratch(void **state) {
    return !mkdtemp(scratch) || chdir(scratch) || system("mkdir work") || chdir("work");
}

int leave_scratch(void **state) {
    char line[64];
    format_text(line, sizeof line, "rm -rf %s", scratch);
    return chdir("/") || system(line);
}

static void read_into(const char *path, char *out, size_t size) {
    buffer text = {0};
    REQUIRE(read_file(path, 1 << 24, &text, &why));
    format_text(out, size, "%s", buffer_text(&text));
    buffer_free(&text);
}

PRINTF_LIKE(1, 0) static const outcome *run_shell(const char *format, va_list values) {
    static outcome result;
    char line[16384];
    buffer script = {0};
    vformat_text(line, sizeof line, format, values);
    buffer_printf(&script, "escapade() { \"$ESCAPADE\" \"$@\"; }; { %s\n} >../out 2>../err", line);
    const int status = system(script.data);
    buffer_free(&script);
    result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    read_into("../out", result.out, sizeof result.out);
    read_into("../err", result.err, sizeof result.err);
    return &result;
}

const outcome *shell(const char *format, ...) {
    va_list values;
    va_start(values, format);
    const outcome *result = run_shell(format, values);
    va_end(values);
    return result;
}

const outcome *must(const char *format, ...) {
    va_list values;
    va_start(values, format);
    const outcome *result = run_shell(format, values);
    va_end(values);
    if (result->status)
        FAIL_TEST("`%s` ended with %d:\n%s%s", format, result->status, result->out, result->err);
    return result;
}

void write_text(const char *path, const char *text) {
    REQUIRE(write_file(path, &(buffer){.data = (char *)text, .size = strlen(text)}, &why));
}

planes compute_scene(const scene *s, const arithmetic *a, const plan *p) {
    kernel_params params;
    planes f;
    const region whole = region_of_rows(s->view.width, 0, s->view.height);
    plan mirroring = p ? *p : (plan){0};
    mirroring.mirrors = true;
    REQUIRE(prepare_params(a, &s->request, NULL, &silent, &params, &why));
    REQUIRE(planes_allocate(&f, whole.pixels, params.channels, &why));
    planes_fill(f, whole.pixels, UNWRITTEN);
    renderer *r = renderer_create(p ? test_device() : NULL, &mirroring, &params, &silent, &why);
    REQUIRE(r && render_region(r, &whole, f, 1, &why));
    renderer_destroy(r);
    params_free(&params);
    return f;
}

uint64_t precise_count(const request *req, double col, double row) {
    return direct_pixel(req, (point){col, row}, 2 * precise_bits(req) + 1, &silent).count;
}

bool precise_is_stable(const request *req, double col, double row, uint64_t count) {
    static const point nudges[] = {{1e-3, 0}, {-1e-3, 0}, {0, 1e-3}, {0, -1e-3}};
    for (size_t i = 0; i < COUNT_OF(nudges); i++)
        if (precise_count(req, col + nudges[i].x, row + nudges[i].y) != count)
            return false;
    return true;
}

uint32_t random_below(uint64_t *seed, uint32_t limit) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*seed >> 32) * limit >> 32);
}

double random_between(uint64_t *seed, double low, double high) {
    return low + (high - low) * random_below(seed, 1U << 31) / (1U << 31);
}
