#include "formats/location.h"

#include "base/file.h"
#include "formats/json.h"
#include "formats/png_text.h"

static bool read_location_text(const char *path, buffer *text, failure *why) {
    FILE *stream = open_input(path, why);
    if (!stream)
        return false;
    char signature[PNG_SIGNATURE_SIZE];
    const size_t size = fread(signature, 1, sizeof signature, stream);
    const bool is_png = is_png_signature(signature, size);
    buffer_append(text, signature, is_png ? 0 : size);
    const bool ok = is_png ? read_png_location(stream, text, why)
                           : read_stream(stream, MAX_TEXT_SIZE, text, why);
    fclose(stream);
    return ok;
}

bool load_location(esc_options *options, const char *path, reporter *log, failure *why) {
    buffer text = {0};
    esc_options found = {0};
    const bool ok = read_location_text(path, &text, why) &&
                    read_json_location(buffer_text(&text), &found, log, why) &&
                    options_merge_file(options, &found, why);
    if (!ok)
        prefix_failure(why, "%s", path);
    options_free(&found);
    buffer_free(&text);
    return ok;
}
