#include "base/os/cache_folder.h"

#include <dirent.h>
#include <fcntl.h>
#include <stddef.h>
#include <sys/stat.h>

void mark_as_used(const char *path) {
    utimensat(AT_FDCWD, path, NULL, 0);
}

void list_folder(const char *path, file_visitor *visit, void *user) {
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *found; (found = readdir(folder));) {
        struct stat status;
        if (!fstatat(dirfd(folder), found->d_name, &status, 0))
            visit(user, found->d_name, status.st_mtime, (uint64_t)status.st_size);
    }
    closedir(folder);
}
