#include "base/os/program.h"

#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

static atomic_int stop_signal;
static const char *own_name = ""; /* the first argument */

// NOLINTNEXTLINE(readability-non-const-parameter)
char **begin_program(int *count, char **arguments) {
    own_name = *count ? arguments[0] : "";
    return arguments;
}

bool is_error_stream_a_terminal(void) {
    return isatty(STDERR_FILENO);
}

bool is_asked_to_stop(void) {
    return stop_signal != 0;
}

void stop_as_asked(void) {
    signal(stop_signal, SIG_DFL);
    raise(stop_signal);
}

static void on_alarm(int unused) {
    (void)unused;
    stop_as_asked();
}

/* The library stops at its next progress report. A driver's compiler makes none, so it gets only a
 * moment. Unfinished files have no name yet, and vanish with the process. */
static void on_stop(int number) {
    const struct itimerval grace = {.it_value = {.tv_usec = 300000}};
    if (!atomic_exchange(&stop_signal, number))
        setitimer(ITIMER_REAL, &grace, NULL);
}

static void handle(int number, void (*handler)(int)) {
    const struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(number, &action, NULL);
}

void catch_stop_requests(void) {
    handle(SIGALRM, on_alarm);
    handle(SIGINT, on_stop);
    handle(SIGTERM, on_stop);
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN);
}

void find_sibling(const char *name, char path[PROGRAM_PATH_SIZE]) {
    char own_path[PATH_MAX];
    const bool is_known = realpath("/proc/self/exe", own_path) ||
                          (strchr(own_name, '/') && realpath(own_name, own_path));
    const int folder = is_known ? (int)(strrchr(own_path, '/') + 1 - own_path) : 0;
    snprintf(path, PROGRAM_PATH_SIZE, "%.*s%s", folder, is_known ? own_path : "", name);
}

void run_sibling(const char *name, const char **arguments) {
    char path[PROGRAM_PATH_SIZE];
    find_sibling(name, path);
    arguments[0] = path;
    execvp(path, (char *const *)arguments);
}
