#include "base/os/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* waitpid() learns nothing if the program that embeds us ignores SIGCHLD, or reaps all children
 * itself. So a shell waits in our place. It reports one line once it has found the program, and
 * another with its status. */
static const char watch[] = "command -v \"$1\" >/dev/null || exit; echo >&0; \"$@\"; echo $? >&0";

static int spawn(process *p, char *const *command, int input) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(p->messages), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(p->messages), STDERR_FILENO);

    /* The shell must not inherit an ignored or a blocked SIGCHLD. */
    sigset_t signals;
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigaddset(&signals, SIGCHLD);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF |
                                              POSIX_SPAWN_SETPGROUP);

    pid_t id = 0;
    const int error = posix_spawn(&id, "/bin/sh", &actions, &attributes, command, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    p->id = error ? 0 : id;
    return error;
}

static int start_shell(process *p, const char *const *arguments, int input) {
    const char *command[64] = {"sh", "-c", watch, "sh"};
    for (size_t count = 4; *arguments; count++) {
        assert(count + 1 < COUNT_OF(command));
        command[count] = *arguments++;
    }
    return spawn(p, (char *const *)command, input);
}

/* The number on the shell's next line, or PROCESS_LOST if the shell has ended. */
static int read_report(const process *p) {
    for (int number = 0;;) {
        char digit = 0;
        const ssize_t size = recv(p->socket, &digit, 1, 0);
        if (size < 0 && errno == EINTR)
            continue;
        if (size <= 0)
            return PROCESS_LOST;
        if (digit == '\n')
            return number;
        number = number * 10 + (digit - '0');
    }
}

int process_start(process *p, const char *const *arguments) {
    int ends[2];
    /* A socket, unlike a pipe, can be written to without the risk of SIGPIPE. */
    *p = (process){.socket = -1, .messages = tmpfile()};
    if (!p->messages || socketpair(AF_UNIX, SOCK_STREAM, 0, ends))
        return errno;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    p->socket = ends[0];
    const int error = start_shell(p, arguments, ends[1]);
    close(ends[1]);
    if (error)
        return error;
    return read_report(p) == PROCESS_LOST ? ENOENT : 0;
}

bool process_write(process *p, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t sent = send(p->socket, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += (size_t)MAX(sent, 0);
    }
    return true;
}

bool process_has_ended(const process *p, double seconds) {
    struct pollfd report = {p->socket, POLLIN, 0};
    return poll(&report, 1, (int)(seconds * 1000)) > 0;
}

static void reap(process *p) {
    while (waitpid((pid_t)p->id, NULL, 0) < 0 && errno == EINTR)
        ;
    p->id = 0;
}

int process_finish(process *p) {
    shutdown(p->socket, SHUT_WR);
    const int status = read_report(p);
    reap(p);
    return status;
}

void process_close(process *p) {
    /* Once the shell has ended, its number may be another process's. */
    if (p->id && !waitpid((pid_t)p->id, NULL, WNOHANG)) {
        kill(-(pid_t)p->id, SIGKILL);
        reap(p);
    }
    if (p->messages && p->socket >= 0)
        close(p->socket);
    if (p->messages)
        fclose(p->messages);
    *p = (process){0};
}
