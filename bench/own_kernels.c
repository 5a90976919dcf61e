#include "own_kernels.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

/* Files in different folders may have one name. */
static void make_name_unique(own_kernels *own, kernel_file *file) {
    const size_t length = strlen(file->name);
    for (const kernel_file *other = own->files; other < file; other++)
        if (!strcmp(other->name, file->name))
            format_text(file->name + length, sizeof file->name - length, "#%td",
                        file - own->files + 1);
}

static bool read_files(own_kernels *own, const char *paths, failure *why) {
    char *copy = copy_string(paths, why), *rest = copy;
    bool ok = copy != NULL;
    for (const char *path; ok && (path = strtok_r(rest, "\n", &rest));) {
        ok = own->count < MAX_OWN_KERNELS ||
             REFUSE(why, "--kernel takes at most %d files", MAX_OWN_KERNELS);
        ok = ok && read_kernel_file(&own->files[own->count++], path, why);
        if (ok)
            make_name_unique(own, &own->files[own->count - 1]);
    }
    free(copy);
    return ok;
}

static bool read_swept_define(own_kernels *own, const esc_options *options, failure *why) {
    const char *last = option_text_or(options, OPT_DEFINE, "");
    while (last[strcspn(last, ",\n")])
        last += strcspn(last, ",\n") + 1;
    last += strspn(last, " ");
    const size_t length = strcspn(last, "=");
    if (!last[length] || length >= sizeof own->swept_name || !option_is_set(options, OPT_VALUES))
        return REFUSE(why, "--sweep define needs --values, and a last --define NAME=N that gives "
                           "the name and its usual value");
    format_text(own->swept_name, sizeof own->swept_name, "%.*s", (int)length, last);
    return read_swept_values(options, last + length + 1, &own->values, why);
}

static bool make_variant(own_kernels *own, size_t index, const esc_options *options, failure *why) {
    kernel_variant *v = &own->variants[index];
    const char *given = option_text_or(options, OPT_DEFINE, "");
    const bool is_swept = *own->swept_name;
    const int kept = (int)(is_swept ? (size_t)(strrchr(given, '=') + 1 - given) : strlen(given));
    buffer_printf(&v->defines, "%.*s%s", kept, given, own->values.texts[index % own->values.count]);
    TRY(buffer_is_whole(&v->defines, why));
    for (char *at = v->defines.data; at && (at = strchr(at, '\n'));)
        *at = ',';
    TRY(make_user_strategy(&v->made, file_of_variant(own, v), v->defines.data, why));
    /* Watching the clock would slow a timed run. */
    if (option_is_on(options, OPT_REHEARSE))
        v->made.strategy.timeout = option_number(options, OPT_KERNEL_TIMEOUT);
    return true;
}

bool read_own_kernels(own_kernels *own, const esc_options *options, failure *why) {
    const bool is_swept = chosen_sweep(options)->option == OPT_DEFINE;
    *own = (own_kernels){.values.count = 1};
    TRY(read_files(own, option_text_or(options, OPT_KERNEL, ""), why));
    if (!own->count &&
        (is_swept || option_is_set(options, OPT_DEFINE) || option_is_on(options, OPT_REHEARSE)))
        return REFUSE(why, "%s needs --kernel",
                      is_swept                             ? "--sweep define"
                      : option_is_set(options, OPT_DEFINE) ? "--define"
                                                           : "--rehearse");
    if (is_swept)
        TRY(read_swept_define(own, options, why));
    TRY(own->variants = allocate(own->count * own->values.count + 1, sizeof *own->variants, why));
    for (size_t i = 0; i < own->count * own->values.count; i++)
        TRY(make_variant(own, i, options, why));
    return true;
}

void own_kernels_free(own_kernels *own) {
    for (size_t i = 0; own->variants && i < own->count * own->values.count; i++) {
        buffer_free(&own->variants[i].made.text);
        buffer_free(&own->variants[i].defines);
    }
    for (size_t i = 0; i < own->count; i++)
        buffer_free(&own->files[i].source);
    free(own->variants);
}

kernel_variant *find_variant(const own_kernels *own, const strategy *s) {
    for (size_t i = 0; i < own->count * own->values.count; i++)
        if (&own->variants[i].made.strategy == s)
            return &own->variants[i];
    return NULL;
}

const kernel_file *file_of_variant(const own_kernels *own, const kernel_variant *v) {
    return &own->files[(size_t)(v - own->variants) / own->values.count];
}
