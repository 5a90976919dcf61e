/* The clock, the processors, pages of memory, the environment and the user's folders. */
#pragma once

#include "base/buffer.h"

/* Seconds on a clock that never steps. */
double now(void);
void sleep_seconds(double seconds);
/* The number of processors that this process may use. */
uint32_t processor_count(void);
bool may_use_all_processors(void);

#if defined(_WIN32)
#define INSTALL_COMMAND "winget install"
#elif defined(__APPLE__)
#define INSTALL_COMMAND "brew install"
#else
#define INSTALL_COMMAND "apt install"
#endif

#if defined(_WIN32)
#define SYSTEM_NAME "Windows"
#elif defined(__APPLE__)
#define SYSTEM_NAME "macOS"
#else
#define SYSTEM_NAME "Linux"
#endif

/* Appends the user's home folder and the names of the user and the machine, each with its NUL. */
void list_personal_names(buffer *names);

/* The makers of the graphics cards in Linux's folder of PCI devices. Returns how many it found. */
size_t list_gpu_vendors(const char *pci_folder, uint32_t *vendors, size_t most);

/* Memory that a device can share, already backed by pages. Use free(). */
void *allocate_pages(size_t size, failure *why);

bool has_environment(const char *name);
/* Sets a variable, unless it is set already. No other thread may be running. */
void default_environment(const char *name, const char *value);

typedef enum { FOLDER_CACHE, FOLDER_CONFIG } user_folder;
/* Appends the path of `name` in escapade's folder of that kind, and makes the folder if `make` is
 * set. False if the user has no such folder. */
bool user_file_path(user_folder folder, const char *name, bool make, buffer *path);
