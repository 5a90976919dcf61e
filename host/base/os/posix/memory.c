#include "base/os/memory.h"

#include "base/text.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* One of the two versions of Linux's control groups. A machine may have both. */
typedef struct {
    const char *file_system;
    const char *controller; /* Version 2 has one tree for all of them, and names none. */
    const char *limit_file;
} hierarchy;

static const hierarchy hierarchies[] = {{"cgroup", "memory", "memory.limit_in_bytes"},
                                        {"cgroup2", "", "memory.max"}};

static FILE *open_in(const char *folder, const char *name) {
    char path[PATH_MAX];
    format_text(path, sizeof path, "%s/%s", folder, name);
    return fopen(path, "re");
}

/* The number that follows `key` at the start of a line. "max" is no number, and so no limit. */
static uint64_t read_limit(const char *folder, const char *name, const char *key) {
    uint64_t limit = UINT64_MAX;
    FILE *stream = open_in(folder, name);
    if (!stream)
        return limit;
    for (char line[128]; fgets(line, sizeof line, stream);)
        if (starts_with(line, key) && decimal_length(line + strlen(key)))
            limit = strtoull(line + strlen(key), NULL, 10);
    fclose(stream);
    return limit;
}

static bool is_listed(const char *list, const char *word) {
    char all[256], one[32];
    format_text(all, sizeof all, ",%s,", list);
    format_text(one, sizeof one, ",%s,", word);
    return strstr(all, one);
}

/* Each line is NUMBER:CONTROLLERS:GROUP. */
static bool find_group(const char *root, const hierarchy *h, char group[PATH_MAX]) {
    FILE *stream = open_in(root, "proc/self/cgroup");
    TRY(stream);
    bool is_found = false;
    for (char line[PATH_MAX]; !is_found && fgets(line, sizeof line, stream);) {
        const char *controllers = strchr(line, ':');
        char *end = controllers ? strchr(controllers + 1, ':') : NULL;
        if (!end)
            continue;
        *end = '\0';
        format_text(group, PATH_MAX, "%.*s", (int)strcspn(end + 1, "\n"), end + 1);
        is_found = is_listed(controllers + 1, h->controller);
    }
    fclose(stream);
    return is_found;
}

/* The table of mounts writes a space or a backslash as a backslash and three octal digits. */
static void unescape(char *text) {
    for (char *at = text; (at = strchr(at, '\\')) && strspn(at + 1, "01234567") >= 3; at++) {
        *at = (char)((at[1] - '0') << 6 | (at[2] - '0') << 3 | (at[3] - '0'));
        memmove(at + 1, at + 4, strlen(at + 4) + 1);
    }
}

/* `below` is the group's path from the mount, and the limit of any folder on the way applies. */
static uint64_t lowest_limit(const char *root, const char *mount, const char *below,
                             const hierarchy *h) {
    char folder[PATH_MAX];
    format_text(folder, sizeof folder, "%s%s%s", root, mount, below);
    /* Version 1 also tells of the parents that a container cannot see. */
    uint64_t lowest = read_limit(folder, "memory.stat", "hierarchical_memory_limit ");
    for (;;) {
        const uint64_t own = read_limit(folder, h->limit_file, "");
        lowest = MIN(lowest, own);
        char *slash = strrchr(folder, '/');
        if (!slash || (size_t)(slash - folder) < strlen(root) + strlen(mount))
            return lowest;
        *slash = '\0';
    }
}

/* `line` is from the table of mounts. A container's mount often shows only a part of the tree. */
static uint64_t limit_in_mount(const char *root, const char *line, const hierarchy *h,
                               const char *group) {
    char top[1024], mount[1024], type[16], options[200];
    const char *dash = strstr(line, " - ");
    if (!dash || sscanf(line, "%*s %*s %*s %1023s %1023s", top, mount) != 2 ||
        sscanf(dash, " - %15s %*s %199s", type, options) != 2)
        return UINT64_MAX;
    if (!same_word(type, h->file_system) || (*h->controller && !is_listed(options, h->controller)))
        return UINT64_MAX;
    unescape(top);
    unescape(mount);
    const size_t length = same_word(top, "/") ? 0 : strlen(top);
    const bool is_shown = !strncmp(group, top, length) && (!group[length] || group[length] == '/');
    return is_shown ? lowest_limit(root, mount, group + length, h) : UINT64_MAX;
}

uint64_t control_group_memory(const char *root) {
    uint64_t lowest = UINT64_MAX;
    for (const hierarchy *h = hierarchies; h < hierarchies + COUNT_OF(hierarchies); h++) {
        char group[PATH_MAX];
        FILE *mounts = find_group(root, h, group) ? open_in(root, "proc/self/mountinfo") : NULL;
        if (!mounts)
            continue;
        for (char line[PATH_MAX]; fgets(line, sizeof line, mounts);) {
            const uint64_t limit = limit_in_mount(root, line, h, group);
            lowest = MIN(lowest, limit);
        }
        fclose(mounts);
    }
    return lowest;
}

uint64_t usable_memory(void) {
    const long pages = sysconf(_SC_PHYS_PAGES);
    const uint64_t machine =
        pages > 0 ? (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE) : UINT64_MAX;
    const uint64_t container = control_group_memory("");
    return MIN(machine, container);
}
