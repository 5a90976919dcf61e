#include "base/os/system.h"

#include "base/os/file.h"
#include "base/os/memory.h"
#include "base/os/windows/wide.h"

#include <stdlib.h>
#include <string.h>

double now(void) {
    LARGE_INTEGER ticks, ticks_a_second;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&ticks_a_second);
    return (double)ticks.QuadPart / (double)ticks_a_second.QuadPart;
}

/* Sleep() takes 16 ms at least, which is longer than a whole launch. Windows 10 has a finer timer.
 */
void sleep_seconds(double seconds) {
    HANDLE timer =
        CreateWaitableTimerExW(NULL, NULL, CREATE_WAITABLE_TIMER_HIGH_RESOLUTION, TIMER_ALL_ACCESS);
    const LARGE_INTEGER from_now = {.QuadPart = -(LONGLONG)(seconds * 1e7) - 1};
    if (timer && SetWaitableTimer(timer, &from_now, 0, NULL, NULL, FALSE))
        WaitForSingleObject(timer, INFINITE);
    else
        Sleep((DWORD)(seconds * 1000));
    if (timer)
        CloseHandle(timer);
}

uint32_t processor_count(void) {
    DWORD_PTR allowed = 0, all = 0;
    if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) && allowed != all)
        return (uint32_t)__builtin_popcountll(allowed);
    return MAX(GetActiveProcessorCount(ALL_PROCESSOR_GROUPS), 1);
}

bool may_use_all_processors(void) {
    return processor_count() == GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
}

uint64_t usable_memory(void) {
    MEMORYSTATUSEX status = {.dwLength = sizeof status};
    return GlobalMemoryStatusEx(&status) ? status.ullTotalPhys : UINT64_MAX;
}

/* Aligned memory would need a free() of its own here. A driver copies what it cannot share. */
void *allocate_pages(size_t size, failure *why) {
    enum { PAGE = 4096 };
    char *memory = malloc(MAX(size, 1));
    if (!memory)
        (void)OUT_OF_MEMORY(why);
    for (size_t at = 0; memory && at < size; at += PAGE)
        memory[at] = 0;
    return memory;
}

void list_personal_names(buffer *names) {
    static const char *const variables[] = {"USERPROFILE", "USERNAME", "COMPUTERNAME"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        char *name = environment_variable(variables[i]);
        if (name && strlen(name) > 1)
            buffer_append(names, name, strlen(name) + 1);
        free(name);
    }
}

bool has_environment(const char *name) {
    return getenv(name) != NULL;
}

void default_environment(const char *name, const char *value) {
    if (!has_environment(name))
        _putenv_s(name, value);
}

bool user_file_path(user_folder folder, const char *name, bool make, buffer *path) {
    const bool is_cache = folder == FOLDER_CACHE;
    char *base = environment_variable(is_cache ? "LOCALAPPDATA" : "APPDATA");
    TRY(base);
    buffer_printf(path, "%s\\escapade\\%s%s", base, is_cache ? "cache\\" : "", name);
    const size_t own_part = strlen(base) + 1;
    free(base);
    TRY(!path->lacked_memory);
    for (char *at = path->data + own_part; make && *(at += strcspn(at, "\\/")); at++) {
        *at = '\0';
        /* If this fails, so will the write, which names the cause. */
        ensure_folder(path->data, &(bool){false});
        *at = '\\';
    }
    return true;
}

/* Windows installs a GPU's OpenCL with its driver, so there is nothing to advise. */
// NOLINTNEXTLINE(readability-non-const-parameter)
size_t list_gpu_vendors(const char *pci_folder, uint32_t *vendors, size_t most) {
    (void)pci_folder;
    (void)vendors;
    (void)most;
    return 0;
}
