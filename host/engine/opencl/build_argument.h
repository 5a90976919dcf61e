/* The command's first argument where it only builds a program for another process. The kernel's
 * name, the program's key and the size of its source follow. The source is on standard input. */
#pragma once

#define BUILD_ARGUMENT "--build-program"
