#include "base/os/process.h"

#include "base/os/file.h"
#include "base/os/windows/wide.h"

#include <errno.h>
#include <stdlib.h>

/* Looks beside our own program and then on the PATH, but never in the current folder. */
static bool find_program(const char *name, wchar_t *found, DWORD size) {
    buffer folders = {0};
    char *path = environment_variable("PATH");
    append_program_folder(&folders);
    buffer_printf(&folders, ";%s", path ? path : "");
    wchar_t *wide_folders = to_wide(buffer_text(&folders)), *wide_name = to_wide(name);
    const bool ok =
        wide_folders && wide_name &&
        (SearchPathW(wide_folders, wide_name, L".exe", size, found, NULL) || note_last_error());
    free(wide_name);
    free(wide_folders);
    free(path);
    buffer_free(&folders);
    return ok;
}

static FILE *open_messages(void) {
    buffer path = {0};
    FILE *stream = NULL;
    if (make_scratch_file(&path, &(failure){0}))
        stream = stream_of(open_handle(path.data, GENERIC_READ | GENERIC_WRITE, OPEN_EXISTING,
                                       FILE_FLAG_DELETE_ON_CLOSE),
                           "r+b");
    buffer_free(&path);
    return stream;
}

/* Starts it suspended. It inherits just these two handles, or a program that another thread starts
 * meanwhile could be kept from seeing the end of its input. */
static bool create(const char *const *arguments, HANDLE input, HANDLE output,
                   PROCESS_INFORMATION *made) {
    enum { LONGEST_PATH = 4096 };
    wchar_t program[LONGEST_PATH];
    TRY(find_program(arguments[0], program, LONGEST_PATH));
    HANDLE inherited[] = {input, output};
    for (size_t i = 0; i < COUNT_OF(inherited); i++)
        SetHandleInformation(inherited[i], HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    SIZE_T size = 0;
    InitializeProcThreadAttributeList(NULL, 1, 0, &size);
    STARTUPINFOEXW how = {{.cb = sizeof how,
                           .dwFlags = STARTF_USESTDHANDLES,
                           .hStdInput = input,
                           .hStdOutput = output,
                           .hStdError = output},
                          malloc(size)};
    wchar_t *line = join_arguments(arguments);
    bool ok = line && how.lpAttributeList &&
              InitializeProcThreadAttributeList(how.lpAttributeList, 1, 0, &size);
    errno = ENOMEM;
    if (ok) {
        /* With no console of ours, it does not get our Ctrl-C. */
        const DWORD flags = CREATE_SUSPENDED | CREATE_NO_WINDOW | EXTENDED_STARTUPINFO_PRESENT;
        ok = UpdateProcThreadAttribute(how.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST,
                                       inherited, sizeof inherited, NULL, NULL) &&
             CreateProcessW(program, line, NULL, NULL, TRUE, flags, NULL, NULL, &how.StartupInfo,
                            made);
        ok = ok || note_last_error();
        DeleteProcThreadAttributeList(how.lpAttributeList);
    }
    free(line);
    free(how.lpAttributeList);
    return ok;
}

int process_start(process *p, const char *const *arguments) {
    enum { PIPE_SIZE = 1 << 20 };
    HANDLE input = NULL;
    *p = (process){.messages = open_messages(), .job = CreateJobObjectW(NULL, NULL)};
    if (!p->messages || !p->job || !CreatePipe(&input, &p->input, NULL, PIPE_SIZE))
        return EIO;
    PROCESS_INFORMATION made = {0};
    const int error = create(arguments, input, handle_of(p->messages), &made) ? 0 : errno;
    CloseHandle(input);
    if (error)
        return error;
    /* A crash must end it, and not open a dialogue that waits for the user. */
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                       JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE |
                                                       JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION};
    SetInformationJobObject(p->job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    AssignProcessToJobObject(p->job, made.hProcess);
    ResumeThread(made.hThread);
    CloseHandle(made.hThread);
    p->handle = made.hProcess;
    return 0;
}

bool process_write(process *p, const void *bytes, size_t size) {
    enum { MOST_AT_ONCE = 1 << 24 };
    for (size_t done = 0; done < size;) {
        DWORD sent = 0;
        TRY(WriteFile(p->input, (const char *)bytes + done, (DWORD)MIN(size - done, MOST_AT_ONCE),
                      &sent, NULL));
        done += sent;
    }
    return true;
}

bool process_has_ended(const process *p, double seconds) {
    return WaitForSingleObject(p->handle, (DWORD)(seconds * 1000)) == WAIT_OBJECT_0;
}

static void close_handle(void **handle) {
    if (*handle)
        CloseHandle(*handle);
    *handle = NULL;
}

int process_finish(process *p) {
    DWORD status = 0;
    close_handle(&p->input);
    WaitForSingleObject(p->handle, INFINITE);
    const bool is_known = GetExitCodeProcess(p->handle, &status);
    close_handle(&p->handle);
    return is_known ? (int)status : PROCESS_LOST;
}

void process_close(process *p) {
    /* Its files can be removed only once it has really ended. */
    if (p->handle && TerminateProcess(p->handle, 1))
        WaitForSingleObject(p->handle, INFINITE);
    close_handle(&p->handle);
    close_handle(&p->job);
    close_handle(&p->input);
    if (p->messages)
        fclose(p->messages);
    *p = (process){0};
}
