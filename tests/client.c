#include "client.h"

#include "base/text.h"
#include "codecs/field_reader.h"

static void keep_warning(void *user, esc_log_level level, const char *text) {
    call_result *result = user;
    const size_t length = strlen(result->warnings);
    if (level == ESC_LOG_WARNING)
        format_text(result->warnings + length, sizeof result->warnings - length, "%s\n", text);
}

call_result call_in(esc_context *context, library_call *call, const char *words) {
    call_result result = {0};
    esc_options *options = esc_options_create();
    failure cause = {0};
    esc_on_log(context, keep_warning, &result);
    result.status =
        options_set_words(options, words, &cause) ? call(context, options) : cause.status;
    if (result.status)
        format_text(result.error, sizeof result.error, "%s",
                    cause.status ? cause.message : esc_error(context));
    esc_on_log(context, NULL, NULL);
    esc_options_destroy(&options);
    return result;
}

call_result call_library(library_call *call, const char *format, ...) {
    char words[1024];
    va_list values;
    va_start(values, format);
    vformat_text(words, sizeof words, format, values);
    va_end(values);
    esc_context *context = esc_context_create();
    const call_result result = call_in(context, call, words);
    esc_context_destroy(&context);
    return result;
}

bool have_same_counts(const char *path, const char *other) {
    mapped_file files[2];
    stored_field a, b;
    REQUIRE(map_file(path, &files[0], &why) &&
            parse_field(files[0].bytes, files[0].size, &a, &why));
    REQUIRE(map_file(other, &files[1], &why) &&
            parse_field(files[1].bytes, files[1].size, &b, &why));
    bool is_same = a.width == b.width && a.height == b.height;
    for (size_t i = 0; is_same && i < (size_t)a.width * a.height; i++)
        is_same =
            !memcmp(a.records + i * a.col_stride, b.records + i * b.col_stride, sizeof(uint32_t));
    unmap_file(&files[0]);
    unmap_file(&files[1]);
    return is_same;
}
