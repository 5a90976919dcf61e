#include "commands/output.h"

#include "base/os/disk.h"
#include "base/os/same_file.h"
#include "base/text.h"
#include "codecs/picture_file.h"
#include "jobs/schedule/checkpoint.h"

#include <string.h>

static const char *dashes_of(option_id id) {
    return id == OPT_OUTPUT ? "-o/--" : "--";
}

/* Refuses `path` if an option other than `own` writes to the same file. */
static bool has_own_file(const esc_options *options, option_id own, const char *path,
                         failure *why) {
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const esc_option_info *info = &option_table[id].info;
        const bool is_file = same_word(info->group, "Output") && option_table[id].kind == KIND_TEXT;
        if (id == own || !is_file || !option_is_set(options, id))
            continue;
        const char *other = option_text(options, id);
        if (is_standard_stream(path) && is_standard_stream(other))
            return REFUSE(why, "only one file can go to standard output, and --%s does too",
                          info->name);
        if (are_same_file(path, other))
            return REFUSE(
                why,
                "outputs each need a file of their own, but '%s' is the same file as %s%s '%s'",
                path, dashes_of(id), info->name, other);
    }
    return true;
}

bool check_checkpoint_name(const esc_options *options, const char *output, failure *why) {
    if (!output)
        return true;
    buffer path = {0};
    buffer_printf(&path, "%s" CHECKPOINT_SUFFIX, output);
    bool ok = buffer_is_whole(&path, why);
    ok = ok && has_own_file(options, OPTION_COUNT, path.data, why);
    if (!ok)
        prefix_failure(why, "the job's checkpoint");
    buffer_free(&path);
    return ok;
}

static void warn_of_other_extension(const output_file *file, option_id id, const char *path,
                                    const char *extension, reporter *log) {
    const char *dot = strrchr(path + folder_length(path), '.');
    if (extension && !file->is_device && dot && !ends_with(path, extension))
        report(log, ESC_LOG_WARNING,
               "--%s always writes a %s%s file, although '%s' is named otherwise",
               option_table[id].info.name, id == OPT_FIELD ? "NumPy " : "", extension, path);
}

bool open_output(output_file *file, const esc_options *options, option_id id, const char *fallback,
                 const char *extension, reporter *log, failure *why) {
    const char *path = option_text_or(options, id, fallback);
    if (!path)
        return true;
    const bool is_binary =
        extension && (same_word(extension, ".png") || same_word(extension, ".npy"));
    bool ok = has_own_file(options, id, path, why);
    ok = ok && output_open(file, path, why);
    if (ok && is_binary && output_is_terminal(file))
        ok = REFUSE(why, "a %s file cannot go to a terminal; redirect it, or give a file",
                    extension);
    if (ok)
        warn_of_other_extension(file, id, path, extension, log);
    else
        prefix_failure(why, "%s%s", dashes_of(id), option_table[id].info.name);
    return ok;
}

static bool check_kind(const esc_options *options, const char *wanted, failure *why) {
    static const char *const other_kinds[] = {".jpg",  ".jpeg", ".exr", ".gif", ".bmp",  ".tif",
                                              ".tiff", ".webp", ".svg", ".npy", ".json", ".mp4",
                                              ".kfr",  ".toml", ".par", ".ini", ".fdn"};
    for (size_t i = 0; i < COUNT_OF(other_kinds); i++)
        if (ends_with(option_text_or(options, OPT_OUTPUT, ""), other_kinds[i]))
            return REFUSE(why, "-o/--output takes a %s file here, not a %s", wanted,
                          other_kinds[i]);
    return true;
}

bool open_png_output(output_file *file, const esc_options *options, const char *fallback,
                     reporter *log, failure *why) {
    TRY(check_kind(options, ".png", why));
    return open_output(file, options, OPT_OUTPUT, fallback, ".png", log, why);
}

bool wants_words(const esc_options *options) {
    return same_word(option_text_or(options, OPT_BIT_DEPTH, ""), "16");
}

picture_spec picture_spec_of(const esc_options *options, picture_packing packing, uint32_t width,
                             uint32_t height, const char *location) {
    return (picture_spec){packing,  width,
                          height,   option_integer(options, OPT_QUALITY),
                          location, decimal_value(option_text_or(options, OPT_DPI, "0"))};
}

bool open_picture_output(output_file *file, const esc_options *options, const char *fallback,
                         reporter *log, failure *why) {
    const picture_format format = format_of(option_text_or(options, OPT_OUTPUT, ""));
    if (format != FORMAT_JPEG && option_is_set(options, OPT_QUALITY))
        report(log, ESC_LOG_WARNING,
               "--quality does nothing here, as only a .jpg file loses detail");
    if (same_word(option_text_or(options, OPT_BIT_DEPTH, ""), "10"))
        return REFUSE(why, "--bit-depth 10 is only for a video; a .png file takes 8 or 16");
    if (format != FORMAT_PNG && wants_words(options))
        return REFUSE(why, "--bit-depth 16 is only for a .png file");
    if (format == FORMAT_EXR && option_is_set(options, OPT_DPI))
        report(log, ESC_LOG_WARNING, "--dpi does nothing here, as it is for a .png or .jpg file");
    if (format != FORMAT_PNG)
        return open_output(file, options, OPT_OUTPUT, fallback, NULL, log, why);
    TRY(check_kind(options, ".png, .jpg or .exr", why));
    return open_output(file, options, OPT_OUTPUT, fallback, ".png", log, why);
}

void report_written(const output_file *file, reporter *log) {
    if (file->path)
        report(log, ESC_LOG_NOTE, "wrote %s", file->path);
}

static void describe_size(double bytes, char out[NUMBER_TEXT_SIZE]) {
    static const char *const units[] = {"kB", "MB", "GB", "TB"};
    size_t unit = 0;
    for (bytes /= 1000; bytes >= 995 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1000;
    format_text(out, NUMBER_TEXT_SIZE, "%.*f %s", bytes < 10, bytes, units[unit]);
}

bool check_disk_space(const char *output, double least, double likely, reporter *log,
                      failure *why) {
    const double worth_saying = 1e8, room = free_space(output);
    char needed[NUMBER_TEXT_SIZE], left[NUMBER_TEXT_SIZE];
    describe_size(likely, needed);
    describe_size(room, left);
    if (room < 0 || (likely < worth_saying && least <= room))
        return true;
    if (least > room && !has_checkpoint(output))
        return FAIL(why, ESC_ERROR_IO,
                    "this job needs about %s of disk space beside %s, and only %s is free", needed,
                    output, left);
    report(log, likely > room ? ESC_LOG_WARNING : ESC_LOG_NOTE,
           "this job needs about %s of disk space, and %s is free", needed, left);
    return true;
}
