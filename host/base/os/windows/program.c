#include "base/os/program.h"

#include "base/os/windows/wide.h"

#include <fcntl.h>
#include <io.h>
#include <shellapi.h>
#include <stdatomic.h>
#include <stdlib.h>

static atomic_bool is_stopping;
static UINT old_code_page;

/* The console outlives the program. */
static void restore_console(void) {
    fflush(NULL);
    if (old_code_page)
        SetConsoleOutputCP(old_code_page);
}

char **begin_program(int *count, char **arguments) {
    /* The viewer has no console of its own, but its messages should reach that of `escapade`. */
    if (GetStdHandle(STD_ERROR_HANDLE))
        AttachConsole(ATTACH_PARENT_PROCESS);
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
    _setmode(_fileno(stderr), _O_BINARY);
    old_code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    atexit(restore_console);

    int wide_count = 0;
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &wide_count);
    char **narrow = wide ? calloc((size_t)wide_count + 1, sizeof *narrow) : NULL;
    for (int i = 0; narrow && i < wide_count; i++)
        narrow[i] = from_wide(wide[i]);
    LocalFree(wide);
    *count = narrow ? wide_count : *count;
    return narrow ? narrow : arguments;
}

/* A console that does not take escape sequences counts as none. */
bool is_error_stream_a_terminal(void) {
    HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    return GetConsoleMode(console, &mode) &&
           SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

bool is_asked_to_stop(void) {
    return is_stopping;
}

void stop_as_asked(void) {
    restore_console();
    TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT);
}

/* This has a thread of its own. The library stops at its next progress report, and removes its
 * unfinished files. A driver's compiler makes no reports, so it is not waited for long. */
static BOOL WINAPI on_stop(DWORD event) {
    enum { GRACE_MILLISECONDS = 3000 };
    (void)event;
    if (!atomic_exchange(&is_stopping, true))
        Sleep(GRACE_MILLISECONDS);
    stop_as_asked();
    return TRUE;
}

void catch_stop_requests(void) {
    SetConsoleCtrlHandler(on_stop, TRUE);
}

void find_sibling(const char *name, char path[PROGRAM_PATH_SIZE]) {
    buffer folder = {0};
    append_program_folder(&folder);
    snprintf(path, PROGRAM_PATH_SIZE, "%s%s.exe", buffer_text(&folder), name);
    buffer_free(&folder);
}

/* Windows cannot replace a program, so this waits for the other and ends as it did. */
void run_sibling(const char *name, const char **arguments) {
    char path[PROGRAM_PATH_SIZE];
    find_sibling(name, path);
    arguments[0] = path;
    wchar_t *program = to_wide(path), *line = join_arguments(arguments);
    STARTUPINFOW how = {.cb = sizeof how,
                        .dwFlags = STARTF_USESTDHANDLES,
                        .hStdInput = GetStdHandle(STD_INPUT_HANDLE),
                        .hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE),
                        .hStdError = GetStdHandle(STD_ERROR_HANDLE)};
    PROCESS_INFORMATION made;
    if (program && line &&
        CreateProcessW(program, line, NULL, NULL, TRUE, 0, NULL, NULL, &how, &made)) {
        DWORD status = EXIT_FAILURE;
        WaitForSingleObject(made.hProcess, INFINITE);
        GetExitCodeProcess(made.hProcess, &status);
        exit((int)status);
    }
    free(program);
    free(line);
}
