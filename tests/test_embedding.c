/* The library inside another program, with that program's locale, threads and signals. */
#include "client.h"

#include "base/text.h"

#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#define VIEW "size=60x40 julia=-0.8,0.156 zoom=2.5 rotate=12.5 transform=1.5,0.25,0,1 bailout=4.5 "

static esc_status convert(esc_context *context, const esc_options *given) {
    esc_options *options = esc_options_copy(given);
    esc_status status = esc_load_location(context, options, "in");
    status = status ? status : esc_info(context, options);
    esc_options_destroy(&options);
    return status;
}

static void write_every_kind_of_file(const char *folder) {
    static const char *const locations[] = {"json", "kfr", "f3.toml", "par", "xpf"};
    const char *fixtures = getenv("FIXTURES");
    must("mkdir %s", folder);
    assert_int_equal(chdir(folder), 0);
    assert_string_equal(
        call_library(
            esc_render,
            VIEW "palette=%s/formats/sample.ggr relief=0.5 field=a.npy output=a.png stats=stats",
            fixtures)
            .error,
        "");
    assert_string_equal(call_library(esc_curve, "hurst=0.75 output=a.csv").error, "");
    assert_string_equal(call_library(esc_curve, "hurst=0.75 output=a.svg").error, "");
    assert_string_equal(call_library(esc_zoom, VIEW "fps=2.5 seconds=1.5 output=frames").error, "");
    for (size_t i = 0; i < COUNT_OF(locations); i++) {
        char source[512];
        format_text(source, sizeof source, "%s/formats/sample.%s", fixtures, locations[i]);
        assert_int_equal(symlink(source, "in"), 0);
        for (size_t to = 0; to < (i == 1 ? 3 : 1); to++)
            assert_string_equal(call_library(convert, "output=%zu.%s", i, locations[to]).error, "");
        remove("in");
    }
    assert_int_equal(chdir(".."), 0);
}

static void another_decimal_point_changes_nothing(void **state) {
    /* Pashto's takes two bytes. */
    static const char *const locales[][2] = {{"de_DE", "0,5"}, {"ps_AF", "0\u066b5"}};
    char text[256];
    write_every_kind_of_file("point");
    for (size_t i = 0; i < COUNT_OF(locales); i++) {
        const char *name = locales[i][0];
        must("localedef -i %s -f UTF-8 ./%s", name, name);
        REQUIRE(getcwd(text, sizeof text) && !setenv("LOCPATH", text, 1) &&
                setlocale(LC_ALL, name));
        unsetenv("LOCPATH");
        write_every_kind_of_file("other");
        const call_result short_zoom = call_library(esc_zoom, "fps=0");
        snprintf(text, sizeof text, "%.1f", 0.5);
        setlocale(LC_ALL, "C");
        assert_string_equal(text, locales[i][1]);
        ASSERT_CONTAINS(short_zoom.error, "from 0.1 to 1000");
        must("diff -r -x stats point other && grep -E '\"total\": [0-9]+[.][0-9]+$' other/stats && "
             "rm -r other");
    }
}

typedef struct {
    int number;
    call_result results[2];
} thread_work;

static void *draw(void *user) {
    thread_work *work = user;
    work->results[0] = call_library(esc_render, "size=300x200 im=0.%d verify=true output=%d.png",
                                    work->number, work->number);
    work->results[1] = call_library(
        esc_zoom, "size=32x18 re=0 im=1 radius=1e-20 seconds=1 fps=6 verify=true output=zoom%d",
        work->number);
    return NULL;
}

static void two_threads_have_a_context_each(void **state) {
    pthread_t threads[2];
    thread_work work[2] = {{1}, {2}};
    for (size_t i = 0; i < 2; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, draw, &work[i]), 0);
    for (size_t i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < 4; i++) {
        assert_string_equal(work[i / 2].results[i % 2].error, "");
        assert_string_equal(work[i / 2].results[i % 2].warnings, "");
    }
    must("diff -r zoom1 zoom2 && ! cmp 1.png 2.png");
}

static void *read_one_byte(void *unused) {
    FILE *reader = fopen("pipe", "rb");
    if (reader) {
        fgetc(reader);
        fclose(reader);
    }
    return NULL;
}

static void a_closed_pipe_does_not_end_the_program(void **state) {
    pthread_t reader;
    signal(SIGPIPE, SIG_DFL);
    must("mkfifo pipe");
    assert_int_equal(pthread_create(&reader, NULL, read_one_byte, NULL), 0);
    const call_result result =
        call_library(esc_render, "size=600x400 max-iter=9 device=reference field=pipe");
    pthread_join(reader, NULL);
    assert_int_equal(result.status, ESC_ERROR_IO);
    ASSERT_CONTAINS(result.error, "Broken pipe");
}

static void reap_all(int unused) {
    const int error = errno;
    while (waitpid(-1, NULL, WNOHANG) > 0)
        ;
    errno = error;
}

static call_result zoom_with(void (*on_child)(int), const char *output) {
    struct sigaction after;
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = on_child}, NULL);
    const call_result result = call_library(
        esc_zoom, "size=32x18 radius=0.5 seconds=1 fps=6 device=reference resume=true output=%s",
        output);
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, &after);
    assert_true(after.sa_handler == on_child);
    return result;
}

static void the_program_may_do_as_it_likes_with_its_children(void **state) {
    void (*const handlers[])(int) = {SIG_IGN, reap_all};
    char *path = copy_string(getenv("PATH"), &why);
    REQUIRE(path);
    must("mkdir bin && printf '#!/bin/sh\\nPATH=\"%s\" ffmpeg \"$@\"; kill -9 $$' >bin/ffmpeg && "
         "chmod +x bin/ffmpeg",
         path);
    for (size_t i = 0; i < COUNT_OF(handlers); i++) {
        setenv("PATH", "bin", 1);
        const call_result killed = zoom_with(handlers[i], "a.mp4");
        setenv("PATH", path, 1);
        ASSERT_CONTAINS(killed.error, "ffmpeg failed");
        must("test -e a.mp4.checkpoint -a ! -e a.mp4");
        assert_int_equal(zoom_with(handlers[i], "a.mp4").status, ESC_OK);
        must("test ! -e a.mp4.checkpoint && rm a.mp4");
    }
    free(path);
}

int main(void) {
    /* The threads come first, so that they race to load the driver too. */
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_threads_have_a_context_each),
        cmocka_unit_test(another_decimal_point_changes_nothing),
        cmocka_unit_test(a_closed_pipe_does_not_end_the_program),
        cmocka_unit_test(the_program_may_do_as_it_likes_with_its_children),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
