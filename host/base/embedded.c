#include "base/embedded.h"

#include "base/text.h"

#include <string.h>

const char *find_embedded(const embedded_file *files, const char *name) {
    for (; files->name; files++) {
        const char *slash = strrchr(files->name, '/');
        if (same_word(files->name, name) || (slash && same_word(slash + 1, name)))
            return files->text;
    }
    return NULL;
}
