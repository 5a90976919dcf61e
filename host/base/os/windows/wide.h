/* Between our UTF-8 and Windows' UTF-16, and between its errors and errno. */
#pragma once

#include "base/buffer.h"

#include <stdio.h>

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

/* Each of these returns a string for free(), or NULL with errno set. */
wchar_t *to_wide(const char *text);
char *from_wide(const wchar_t *text);
/* A path that may be longer than Windows' old limit of 260 characters. */
wchar_t *wide_path(const char *path);
/* NULL too if the variable is not set, or is empty. */
char *environment_variable(const char *name);

/* Sets errno from GetLastError(), and returns false. */
bool note_last_error(void);
/* As CreateFileW(), but the file may be renamed or removed while it is open, as on other systems.
 */
HANDLE open_handle(const char *path, DWORD access, DWORD disposition, DWORD flags);
/* Takes over `handle`, which may be INVALID_HANDLE_VALUE. */
FILE *stream_of(HANDLE handle, const char *mode);
HANDLE handle_of(FILE *stream);
/* The folder of the running program, with its last separator. */
void append_program_folder(buffer *path);
/* Arguments as one line, which the C library of the program that gets it will split again. */
wchar_t *join_arguments(const char *const *arguments);
