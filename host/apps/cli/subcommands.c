#include "subcommands.h"

#include "base/os/program.h"

#include <string.h>

static esc_status color(esc_context *context, const esc_options *options, operands given) {
    return esc_color(context, options, given.words[0]);
}

static esc_status animate(esc_context *context, const esc_options *options, operands given) {
    return esc_animate(context, options, given.words, given.count);
}

static esc_status bench(esc_context *context, const esc_options *options, operands given) {
    return esc_bench(context, options, given.words, given.count);
}

static esc_status report(esc_context *context, const esc_options *options, operands given) {
    char program[PROGRAM_PATH_SIZE];
    (void)given;
    find_sibling("escapade", program);
    return esc_report(context, options, program);
}

const subcommand subcommands[] = {
    {"render", "[LOCATION]", 0, 1, esc_render, NULL,
     "draw a picture, a field file or both; options override the file",
     "  escapade render -o overview.png\n"
     "  escapade render --re -0.743643887037151 --im 0.13182590420533 --radius 2e-4\n"
     "  escapade render --julia -0.8,0.156 --radius 1 --palette ember -o julia.png\n"
     "  escapade render old.png --size 7680x4320 -o large.png\n"},
    {"info", "[LOCATION]", 0, 1, esc_info, NULL,
     "print the resolved scene as JSON, or save it with -o as .json, .kfr or .f3.toml",
     "  escapade info picture.png\n"
     "  escapade info old.par --entry Spiral -o spiral.json\n"},
    {"zoom", "[LOCATION]", 0, 1, esc_zoom, NULL,
     "zoom in to a location, as a video or a folder of PNGs",
     "  escapade zoom picture.png --seconds 10 --size 1280x720 -o zoom.mp4\n"},
    {"animate", "LOCATION LOCATION...", 2, SIZE_MAX, NULL, animate,
     "move the view, the constants and the look through several locations, as a video",
     "  escapade info --julia -0.8,0.156 -o first.json\n"
     "  escapade info --julia -0.7,0.27 --palette-offset 0.5 -o second.json\n"
     "  escapade animate first.json second.json --loop --seconds 6 --size 480x270 -o julia.gif\n"},
    {"explore", "[LOCATION]", 0, 1, NULL, NULL, "find a place by flying there, in a window", ""},
    {"color", "FIELD.npy", 1, 1, NULL, color,
     "colour a saved field or EXR file again, with no device",
     "  escapade render --field field.npy\n"
     "  escapade color field.npy --palette jet --coloring log -o jet.png\n"},
    {"curve", "", 0, 0, esc_curve, NULL, "make a fractal curve, as .png, .svg, .csv, .mid or .wav",
     "  escapade curve --levels 10 --hurst 0.8 -o ridge.svg\n"},
    {"palettes", "", 0, 0, esc_palettes, NULL, "list the palettes; with -o, draw a swatch sheet",
     "  escapade palettes -o swatches.png\n"},
    {"bench", "[SCENE...]", 0, SIZE_MAX, NULL, bench,
     "find the fastest strategy; also `bench tutorial`, `bench paper` and `bench compare A.json "
     "B.json`",
     "  escapade bench --report bench.html\n"
     "  escapade bench julia --strategy short,replenish --kernel mine.cl --kernel yours.cl\n"
     "  escapade bench compare laptop.json desktop.json\n"
     "  escapade bench seahorse --sweep batch --values 8,32,128 --csv batch.csv\n"},
    {"tune", "", 0, 0, esc_tune, NULL, "find and remember the fastest settings for a device", ""},
    {"verify", "", 0, 0, esc_verify, NULL,
     "compare every kernel on every device with the reference",
     "  escapade verify --device 0 --precision f32\n"},
    {"report", "", 0, 0, NULL, report,
     "check and time the devices for about three minutes, and write one HTML file to send",
     "  escapade report\n"
     "  escapade report --device all -o laptop.html\n"},
    {"kernel", "[LOCATION]", 0, 1, esc_kernel, NULL,
     "print the whole OpenCL source that a render with these options compiles",
     "  escapade kernel --strategy short --shape gpu --precision f32 > short.cl\n"},
    {"devices", "", 0, 0, esc_devices, NULL, "list the OpenCL devices", ""},
    {0},
};

const subcommand *find_subcommand(const char *name) {
    for (const subcommand *command = subcommands; command->name; command++)
        if (!strcmp(command->name, name))
            return command;
    return NULL;
}

bool takes_option(const subcommand *command, const esc_option_info *option) {
    const size_t length = strlen(command->name);
    for (const char *at = option->commands; *at; at += strcspn(at, " ") + 1)
        if (!strncmp(at, command->name, length) && at[length] == ' ')
            return true;
    return false;
}
