#include "jobs/curve/curve.h"

#include "base/text.h"
#include "commands/commands.h"
#include "commands/output.h"
#include "jobs/curve/writers.h"

static const struct {
    const char *extension;
    curve_writer *write;
} formats[] = {{".png", write_curve_png},  {".svg", write_curve_svg},   {".csv", write_curve_csv},
               {".mid", write_curve_midi}, {".midi", write_curve_midi}, {".wav", write_curve_wav}};

static curve_writer *find_writer(const char *path, failure *why) {
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (ends_with(path, formats[i].extension) || is_standard_stream(path))
            return formats[i].write;
    (void)REFUSE(why, "-o/--output takes a .png, .svg, .csv, .mid or .wav file here, not '%s'",
                 path);
    return NULL;
}

static bool verify_curve(const curve *c, reporter *log, failure *why) {
    TRY(check_curve(c, why));
    report(log, ESC_LOG_NOTE, "verified: all %zu heights agree with the reference's",
           (size_t)curve_points(c));
    return true;
}

static bool make_curve(esc_context *context, const esc_options *options, curve *c, failure *why) {
    const bool verifies = option_is_on(options, OPT_VERIFY);
    device_choice choice;
    TRY(choose_devices(context, options, &choice, why));
    TRY(curve_allocate(c, why));
    for (size_t i = 0; choice.devices[i]; i++) {
        if (curve_on_device(c, choice.devices[i], &context->reporter, why))
            return !verifies || verify_curve(c, &context->reporter, why);
        if (why->status == ESC_ERROR_CANCELLED)
            return false;
        prefix_failure(why, "%s", choice.devices[i]->name);
        if (i + 1 == choice.count)
            return false;
        report(&context->reporter, ESC_LOG_WARNING, "passing over a device: %s", why->message);
        c->heights[0] = c->heights[curve_points(c) - 1] = 0;
    }
    curve_by_reference(c);
    if (verifies)
        report(&context->reporter, ESC_LOG_WARNING,
               "not checked: the reference itself drew the curve, so there is nothing to compare "
               "it with");
    return true;
}

bool run_curve(esc_context *context, const esc_options *options, failure *why) {
    const char *path = option_text_or(options, OPT_OUTPUT, "curve.png");
    curve c = {.levels = option_integer(options, OPT_LEVELS),
               .hurst = option_number(options, OPT_HURST),
               .seed = option_integer(options, OPT_SEED)};
    curve_style style = {.scale = (music_scale)option_choice(options, OPT_SCALE),
                         .most_notes = option_integer(options, OPT_NOTES),
                         .tempo = option_number(options, OPT_TEMPO)};
    option_size(options, &style.width, &style.height);
    output_file file = {0};
    curve_writer *write = find_writer(path, why);
    bool ok =
        write && open_output(&file, options, OPT_OUTPUT, path,
                             is_standard_stream(path) ? ".png" : NULL, &context->reporter, why);
    ok = ok && make_curve(context, options, &c, why);
    ok = ok && write(&c, &style, &file, &context->reporter, why);
    ok = ok && output_commit(&file, why);
    if (ok)
        report_written(&file, &context->reporter);
    output_close(&file);
    curve_free(&c);
    return ok;
}
