#include "base/embedded.h"

#include "base/text.h"

const char *find_embedded(const embedded_file *files, const char *name) {
    for (; files->name; files++)
        if (same_word(files->name, name))
            return files->text;
    return NULL;
}
