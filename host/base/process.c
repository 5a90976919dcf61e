#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static int spawn(process *p, const char *const *arguments, int input) {
    posix_spawn_file_actions_t actions;
    pid_t id = 0;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(p->messages), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(p->messages), STDERR_FILENO);
    const int error =
        posix_spawnp(&id, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    p->id = error ? 0 : id;
    return error;
}

int process_start(process *p, const char *const *arguments) {
    int ends[2];
    /* A socket, unlike a pipe, can be written to without the risk of SIGPIPE. */
    *p = (process){.input = -1, .messages = tmpfile()};
    if (!p->messages || socketpair(AF_UNIX, SOCK_STREAM, 0, ends))
        return errno;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    p->input = ends[0];
    const int error = spawn(p, arguments, ends[1]);
    close(ends[1]);
    return error;
}

bool process_write(process *p, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t sent = send(p->input, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += (size_t)MAX(sent, 0);
    }
    return true;
}

bool process_finish(process *p) {
    int status = 0;
    /* Closing is not enough if a process that another thread started has inherited the socket. */
    shutdown(p->input, SHUT_WR);
    while (waitpid((pid_t)p->id, &status, 0) < 0 && errno == EINTR)
        ;
    p->id = 0;
    return WIFEXITED(status) && !WEXITSTATUS(status);
}

void process_close(process *p) {
    if (p->id) {
        kill((pid_t)p->id, SIGKILL);
        process_finish(p);
    }
    if (p->messages && p->input >= 0)
        close(p->input);
    if (p->messages)
        fclose(p->messages);
    *p = (process){0};
}
