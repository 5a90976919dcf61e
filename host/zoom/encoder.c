#include "zoom/encoder.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static int spawn(encoder *e, const char *const *arguments, int input) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(e->messages), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(e->messages), STDERR_FILENO);
    const int error =
        posix_spawnp(&e->process, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    e->process = error ? 0 : e->process;
    return error;
}

bool encoder_start(encoder *e, const char *path, bool is_webm, const schedule *plan, failure *why) {
    char size[32], rate[NUMBER_TEXT_SIZE];
    buffer target = {0};
    int ends[2];
    /* A socket, unlike a pipe, can be written to without the risk of SIGPIPE. */
    *e = (encoder){.input = -1, .messages = tmpfile()};
    if (!e->messages || socketpair(AF_UNIX, SOCK_STREAM, 0, ends))
        return FAIL(why, ESC_ERROR_IO, "cannot start ffmpeg: %s", strerror(errno));
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    e->input = ends[0];
    format_text(size, sizeof size, "%ux%u", plan->width, plan->height);
    buffer_printf(&target, "file:%s",
                  path); /* so that no name passes for an option or a protocol */
    /* Players want 4:2:0, which needs even sides, and take such video to be BT.709. */
    const char *const arguments[] = {
        "ffmpeg",
        "-loglevel",
        "error",
        "-y",
        "-f",
        "rawvideo",
        "-pixel_format",
        "rgb24",
        "-video_size",
        size,
        "-framerate",
        format_number(plan->fps, rate),
        "-i",
        "pipe:0",
        "-vf",
        "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p",
        "-colorspace",
        "bt709",
        "-c:v",
        is_webm ? "libvpx-vp9" : "libx264",
        "-crf",
        is_webm ? "24" : "18",
        is_webm ? "-b:v" : "-movflags",
        is_webm ? "0" : "+faststart",
        is_webm ? "-cpu-used" : "-preset",
        is_webm ? "4" : "fast",
        "-f",
        is_webm ? "webm" : "mp4",
        buffer_text(&target),
        NULL};
    const int error = target.starved ? ENOMEM : spawn(e, arguments, ends[1]);
    close(ends[1]);
    buffer_free(&target);
    return !error ||
           FAIL(why, ESC_ERROR_IO,
                "a video needs the ffmpeg program, which cannot be started (%s); install it "
                "(apt install ffmpeg), or give -o a folder for numbered PNGs",
                strerror(error));
}

static bool wait_for_end(encoder *e) {
    int status = 0;
    close(e->input);
    e->input = -1;
    while (waitpid(e->process, &status, 0) < 0 && errno == EINTR)
        ;
    e->process = 0;
    return WIFEXITED(status) && !WEXITSTATUS(status);
}

/* It says nothing unless something is wrong, and some of its versions still exit with 0 then. */
static bool has_complaint(const encoder *e, char *line, size_t size) {
    rewind(e->messages);
    const bool has_line = fgets(line, (int)size, e->messages);
    line[has_line ? strcspn(line, "\n") : 0] = '\0';
    return has_line;
}

bool encoder_finish(encoder *e, failure *why) {
    char line[300];
    const bool ended_well = wait_for_end(e);
    return (!has_complaint(e, line, sizeof line) && ended_well) ||
           FAIL(why, ESC_ERROR_IO, "ffmpeg failed: %s", *line ? line : "it gave no reason");
}

bool encoder_write(encoder *e, const void *bytes, size_t size, failure *why) {
    for (size_t done = 0; done < size;) {
        const ssize_t sent = send(e->input, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return encoder_finish(e, why) && FAIL(why, ESC_ERROR_IO, "ffmpeg stopped reading");
        done += (size_t)MAX(sent, 0);
    }
    return true;
}

void encoder_close(encoder *e) {
    if (e->process) {
        kill(e->process, SIGKILL);
        wait_for_end(e);
    }
    if (e->messages && e->input >= 0)
        close(e->input);
    if (e->messages)
        fclose(e->messages);
    *e = (encoder){0};
}
