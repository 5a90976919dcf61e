/* The library's messages name options as the command line does. The viewer has other words. */
#pragma once

/* Such as "limit" for "max-iter". The caller frees the results of both. */
char *option_label(const char *name);
/* Puts labels in place of options, and leaves out advice that only a command line can follow. */
char *in_viewer_words(const char *message);
