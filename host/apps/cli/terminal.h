/* The command's use of the terminal: messages, the progress bar and Ctrl-C. */
#pragma once

#include <escapade.h>
#include <stdbool.h>

enum { EXIT_USAGE = 2 };

/* Takes over the context's callbacks, and the signals that ask a program to stop. */
void terminal_attach(esc_context *context);
void terminal_set_quiet(bool is_quiet);
/* A file is going to standard output, so tables go to standard error. */
void terminal_leave_stdout(void);
/* One line on standard error, with nothing in it that could drive a terminal. */
__attribute__((format(printf, 1, 2))) void complain(const char *format, ...);
/* Reports a failure, and returns the exit status. After a signal it dies of that signal instead,
 * so that a shell's loop stops too. */
int terminal_finish(const esc_context *context, esc_status status);
