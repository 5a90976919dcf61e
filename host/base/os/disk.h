/* The room on a disk. */
#pragma once

/* The bytes that this user may still write in the folder that holds `path`, or -1 if not known. */
double free_space(const char *path);
