#include "terminal.h"

#include "base/os/program.h"
#include "base/os/system.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct {
    bool is_quiet, is_terminal, is_showing, leaves_stdout;
    char stage[64], timed_stage[64];
    double began, stage_began, drawn;
} bar;

static void erase_bar(void) {
    if (bar.is_showing)
        fputs("\r\033[K", stderr);
    bar.is_showing = false;
}

static void draw_bar(double fraction, double elapsed) {
    enum { CELLS = 24 };
    const int filled = (int)(fraction * CELLS);
    bar.is_showing = true;
    if (fraction <= 0) {
        fprintf(stderr, "\r%s: %.0f s so far\033[K", bar.stage, elapsed);
        return;
    }
    const long left = (long)(elapsed / fraction - elapsed + 0.5);
    fprintf(stderr, "\r%s [%.*s%*s] %3d%%  ", bar.stage, filled, "########################",
            CELLS - filled, "", (int)(fraction * 100));
    if (left >= 3600)
        fprintf(stderr, "%ld:%02ld:%02ld left\033[K", left / 3600, left / 60 % 60, left % 60);
    else
        fprintf(stderr, "%ld:%02ld left\033[K", left / 60, left % 60);
}

static int on_progress(void *user, const char *stage, double fraction) {
    (void)user;
    /* Only the end of the process stops a kernel, and exit() would wait for the driver. */
    if (!strcmp(stage, ESC_STAGE_ENDLESS)) {
        complain("stopped a kernel that never ends");
        _Exit(EXIT_FAILURE);
    }
    if (bar.is_terminal && !bar.is_quiet) {
        const double time = now();
        snprintf(bar.stage, sizeof bar.stage, "%s", stage);
        /* Compiling only interrupts another stage, whose time goes on. */
        if (strcmp(stage, ESC_STAGE_COMPILING) != 0 && strcmp(stage, bar.timed_stage) != 0) {
            snprintf(bar.timed_stage, sizeof bar.timed_stage, "%s", stage);
            bar.stage_began = time;
        }
        if (time - bar.began > 0.4 && time - bar.drawn > 0.1) {
            draw_bar(fraction, time - bar.stage_began);
            bar.drawn = time;
        }
    }
    /* With nobody left to read the results, there is no point in going on. */
    return is_asked_to_stop() || ferror(stdout);
}

static void on_log(void *user, esc_log_level level, const char *text) {
    (void)user;
    if (level == ESC_LOG_NOTE && bar.is_quiet)
        return;
    erase_bar();
    if (level == ESC_LOG_RESULT && !bar.leaves_stdout) {
        puts(text);
        fflush(stdout);
    } else {
        fprintf(stderr, "%s%s\n", level == ESC_LOG_WARNING ? "escapade: warning: " : "", text);
    }
}

void terminal_attach(esc_context *context) {
    bar.is_terminal = is_error_stream_a_terminal();
    bar.began = now();
    bar.stage_began = bar.began;
    esc_on_log(context, on_log, NULL);
    esc_on_progress(context, on_progress, NULL);
    catch_stop_requests();
}

void terminal_set_quiet(bool is_quiet) {
    bar.is_quiet = is_quiet;
}

void terminal_leave_stdout(void) {
    bar.leaves_stdout = true;
}

void complain(const char *format, ...) {
    char text[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    for (char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\x7f')
            *at = '?';
    erase_bar();
    fprintf(stderr, "escapade: %s\n", text);
}

int terminal_finish(const esc_context *context, esc_status status) {
    erase_bar();
    const bool has_lost_results = fflush(stdout) || ferror(stdout);
    if (status != ESC_OK && !(has_lost_results && status == ESC_ERROR_CANCELLED))
        complain("%s", esc_error(context));
    else if (has_lost_results)
        complain("cannot write to standard output");
    if (is_asked_to_stop())
        stop_as_asked();
    if (has_lost_results)
        return EXIT_FAILURE;
    return status == ESC_OK ? EXIT_SUCCESS : status == ESC_ERROR_INPUT ? EXIT_USAGE : EXIT_FAILURE;
}
