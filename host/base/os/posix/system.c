/* For madvise() and sched_getaffinity(), which are used only where they exist. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)

#include "base/os/system.h"

#include <dirent.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

void sleep_seconds(double seconds) {
    const time_t whole = (time_t)seconds;
    const struct timespec time = {whole, (long)((seconds - (double)whole) * 1e9)};
    nanosleep(&time, NULL);
}

uint32_t processor_count(void) {
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (uint32_t)CPU_COUNT(&allowed);
#endif
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return (uint32_t)MAX(count, 1);
}

bool may_use_all_processors(void) {
    return processor_count() == sysconf(_SC_NPROCESSORS_CONF);
}

void *allocate_pages(size_t size, failure *why) {
    enum { PAGE = 4096, HUGE_PAGE = 2 << 20 };
    const size_t alignment = size >= HUGE_PAGE ? HUGE_PAGE : PAGE;
    size = divide_up(MAX(size, 1), alignment) * alignment;
    char *memory = aligned_alloc(alignment, size);
    if (!memory) {
        (void)OUT_OF_MEMORY(why);
        return NULL;
    }
#ifdef MADV_HUGEPAGE
    /* Faulting in small pages can cost as much as iterating their pixels. */
    if (alignment == HUGE_PAGE)
        madvise(memory, size, MADV_HUGEPAGE);
#endif
    for (size_t at = 0; at < size; at += PAGE)
        memory[at] = 0;
    return memory;
}

void list_personal_names(buffer *names) {
    char machine[256] = "";
    gethostname(machine, sizeof machine - 1);
    const char *const all[] = {getenv("HOME"), getenv("USER"), getenv("LOGNAME"), machine};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (all[i] && strlen(all[i]) > 1)
            buffer_append(names, all[i], strlen(all[i]) + 1);
}

bool has_environment(const char *name) {
    return getenv(name) != NULL;
}

void default_environment(const char *name, const char *value) {
    setenv(name, value, 0);
}

bool user_file_path(user_folder folder, const char *name, bool make, buffer *path) {
    const char *base = getenv(folder == FOLDER_CACHE ? "XDG_CACHE_HOME" : "XDG_CONFIG_HOME");
    const char *home = getenv("HOME");
    if (base && base[0] == '/')
        buffer_printf(path, "%s/escapade/%s", base, name);
    else if (home && home[0])
        buffer_printf(path, "%s/.%s/escapade/%s", home, folder == FOLDER_CACHE ? "cache" : "config",
                      name);
    if (!path->data || path->lacked_memory)
        return false;
    for (char *slash = path->data; make && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path->data, 0700); /* If this fails, so will the write, which names the cause. */
        *slash = '/';
    }
    return true;
}

static uint32_t read_hexadecimal(const char *folder, const char *entry, const char *name) {
    char path[1024], text[16] = "";
    snprintf(path, sizeof path, "%s/%s/%s", folder, entry, name);
    FILE *stream = fopen(path, "r");
    if (!stream)
        return 0;
    const bool is_read = fgets(text, sizeof text, stream);
    fclose(stream);
    return is_read ? (uint32_t)strtoul(text, NULL, 16) : 0;
}

size_t list_gpu_vendors(const char *pci_folder, uint32_t *vendors, size_t most) {
    enum { DISPLAY_CLASS = 3 };
    size_t count = 0;
    DIR *folder = opendir(pci_folder);
    for (const struct dirent *entry; folder && count < most && (entry = readdir(folder));)
        if (read_hexadecimal(pci_folder, entry->d_name, "class") >> 16 == DISPLAY_CLASS)
            vendors[count++] = read_hexadecimal(pci_folder, entry->d_name, "vendor");
    if (folder)
        closedir(folder);
    return count;
}
