#include "options/option_table.h"

#include "base/text.h"
#include "tables/arithmetics.h"
#include "tables/formulas.h"
#include "tables/strategies.h"

#define CHOICE(name, ...) "|" name
#define CHANNEL(name, ...) "|" #name
#define RENDER "render info "
#define SCENE RENDER "zoom explore bench "
#define LOOK RENDER "zoom color "

// clang-format off
const option_spec option_table[OPTION_COUNT] = {
    [OPT_ENTRY] = {{"entry", "View", SCENE, "NAME", NULL,
        "which entry of a .par file to open"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_RE] = {{"re", "View", SCENE, "X", NULL,
        "real part of the centre, with any number of digits [-0.75; Julia 0]"},
        KIND_DECIMAL, IN_LOCATION, 0, 0},
    [OPT_IM] = {{"im", "View", SCENE, "Y", "0",
        "imaginary part of the centre"},
        KIND_DECIMAL, IN_LOCATION, 0, 0},
    [OPT_RADIUS] = {{"radius", "View", SCENE, "R", "1.25",
        "half the image's height in the plane"},
        KIND_POSITIVE, IN_LOCATION, 0, 0},
    [OPT_ZOOM] = {{"zoom", "View", SCENE, "Z", NULL,
        "the same as --radius 2/Z"},
        KIND_POSITIVE, NOT_IN_LOCATION, 0, 0},
    [OPT_BOUNDS] = {{"bounds", "View", SCENE, "RE_MIN,RE_MAX,IM_MIN,IM_MAX", NULL,
        "instead of a centre and radius: a grid whose outer pixels lie on these edges"},
        KIND_DECIMAL, IN_LOCATION, 0, 0},
    [OPT_SIZE] = {{"size", "View", SCENE "curve tune ", "WxH", "1920x1080",
        "width and height in pixels, or a name such as 1080p or 4k"},
        KIND_SIZE, IN_LOCATION, 1, MAX_SIDE},
    [OPT_ROTATE] = {{"rotate", "View", SCENE, "DEGREES", "0",
        "turn the view anticlockwise in the plane"},
        KIND_NUMBER, IN_LOCATION, -1e9, 1e9},
    [OPT_FLIP] = {{"flip", "View", SCENE, NULL, "false",
        "point the imaginary axis down"},
        KIND_SWITCH, IN_LOCATION, 0, 0},
    [OPT_TRANSFORM] = {{"transform", "View", SCENE, "A,B,C,D", NULL,
        "stretch and skew by this matrix, given by rows; after --flip, before --rotate"},
        KIND_NUMBER, IN_LOCATION, -1e30, 1e30},
    [OPT_FIND_MINIBROT] = {{"find-minibrot", "View", "info ", NULL, "false",
        "move to the nearest small copy of the Mandelbrot set, and frame it"},
        KIND_SWITCH, NOT_IN_LOCATION, 0, 0},

    [OPT_JULIA] = {{"julia", "Fractal", SCENE, "RE,IM", NULL,
        "draw the Julia set of this constant, which may also be written as -0.8+0.156i"},
        KIND_DECIMAL, IN_LOCATION, 0, 0},
    [OPT_FORMULA] = {{"formula", "Fractal", SCENE, &FORMULAS(CHOICE)[1], "mandelbrot",
        "the map to iterate"},
        KIND_CHOICE, IN_LOCATION, 0, 0},
    [OPT_POWER] = {{"power", "Fractal", SCENE, "N", "2",
        "the exponent in z^N + c"},
        KIND_INTEGER, IN_LOCATION, 2, MAX_POWER},
    [OPT_MAX_ITER] = {{"max-iter", "Fractal", SCENE, "N|auto", "auto",
        "iterations after which a pixel counts as inside"},
        KIND_INTEGER, IN_LOCATION, 1, MAX_LIMIT},
    [OPT_MAX_ITER_CHOSEN] = {{"max-iter-chosen", "Fractal", "", NULL, "false",
        "in a location: its limit was automatic, and is chosen again for another view"},
        KIND_SWITCH, IN_LOCATION_IF_SET, 0, 0},
    [OPT_BAILOUT] = {{"bailout", "Fractal", SCENE, "R", NULL,
        "an orbit escapes once |z| exceeds this [256; 2 in fixed point]"},
        KIND_NUMBER, IN_LOCATION, 1e-9, 1e18},

    [OPT_DEVICE] = {{"device", "Engine", SCENE "verify tune curve ", "auto|INDEX|NAME|all|reference", NULL,
        "where to compute; NAME is any part of a name in `escapade devices`; commas join several [auto]"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_STRATEGY] = {{"strategy", "Engine", SCENE "verify ", "auto" STRATEGIES(CHOICE), "auto",
        "how pixels are scheduled onto lanes; `bench` takes several, joined by commas"},
        KIND_CHOICES, NOT_IN_LOCATION, 0, 0},
    [OPT_PRECISION] = {{"precision", "Engine", SCENE "verify tune ", "auto" ARITHMETICS(CHOICE), "auto",
        "the arithmetic; auto takes the fastest that resolves the view"},
        KIND_CHOICE, IN_LOCATION_IF_SET, 0, 0},
    [OPT_FRAC_BITS] = {{"frac-bits", "Engine", SCENE, "N", "auto",
        "fraction bits in fixed point; auto takes as many as cannot overflow"},
        KIND_INTEGER, IN_LOCATION_IF_SET, 1, 63},
    [OPT_NO_FP64] = {{"no-fp64", "Engine", SCENE, NULL, "false",
        "choose the arithmetic as if the device had no doubles"},
        KIND_SWITCH, NOT_IN_LOCATION, 0, 0},
    [OPT_SHAPE] = {{"shape", "Engine", SCENE "verify ", "auto|cpu|gpu", "auto",
        "a few work-items with wide vectors, or many with scalar lanes"},
        KIND_CHOICE, NOT_IN_LOCATION, 0, 0},
    [OPT_LANES] = {{"lanes", "Engine", SCENE, "N", "auto",
        "pixels that a work-item holds at once"},
        KIND_INTEGER, NOT_IN_LOCATION, 1, MAX_LANES},
    [OPT_BATCH] = {{"batch", "Engine", SCENE, "N", "auto",
        "iterations between escape tests"},
        KIND_INTEGER, NOT_IN_LOCATION, 1, MAX_BATCH},
    [OPT_NO_SHORTCUTS] = {{"no-shortcuts", "Engine", SCENE, NULL, "false",
        "run every iteration that the definition does"},
        KIND_SWITCH, NOT_IN_LOCATION, 0, 0},
    [OPT_VERIFY] = {{"verify", "Engine", RENDER "zoom curve ", NULL, "false",
        "compare every pixel with the scalar reference, and fail on a difference"},
        KIND_SWITCH, NOT_IN_LOCATION, 0, 0},

    [OPT_PALETTE] = {{"palette", "Look", LOOK "explore ", "NAME|FILE", "tide",
        "one of `escapade palettes`; a .map, .ggr, .gpl, .ugr, .kfp or .cpt file; or colours, as in navy,#f80,white"},
        KIND_TEXT, IN_LOCATION, 0, 0},
    [OPT_PALETTE_ENTRY] = {{"palette-entry", "Look", LOOK "explore ", "NAME", NULL,
        "which gradient of a .ugr file to use [the first]"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_COLORING] = {{"coloring", "Look", LOOK "explore ", "smooth|count|log|histogram|distance|linear", "smooth",
        "how a pixel finds its place in the palette"},
        KIND_CHOICE, IN_LOCATION, 0, 0},
    [OPT_PALETTE_SCALE] = {{"palette-scale", "Look", LOOK "explore ", "X", "1",
        "run through the palette X times as fast; negative runs backwards"},
        KIND_NUMBER, IN_LOCATION, -1e6, 1e6},
    [OPT_PALETTE_OFFSET] = {{"palette-offset", "Look", LOOK "explore ", "X", "0",
        "start this share of the way through the palette"},
        KIND_NUMBER, IN_LOCATION, -1e6, 1e6},
    [OPT_RANGES] = {{"ranges", "Look", LOOK "explore ", "A,B,...", NULL,
        "with --coloring count: counts up to A share the first colour, those up to B the second, and so on"},
        KIND_TEXT, IN_LOCATION, 0, 0},
    [OPT_RELIEF] = {{"relief", "Look", LOOK "explore ", "X", "0",
        "light the picture as a landscape, from the top left; try 1"},
        KIND_NUMBER, IN_LOCATION, 0, 100},
    [OPT_INSIDE] = {{"inside", "Look", LOOK "explore ", "COLOR", "#000000",
        "the colour of pixels that never escape"},
        KIND_TEXT, IN_LOCATION, 0, 0},
    [OPT_AA] = {{"aa", "Look", RENDER "zoom explore ", "N", "1",
        "anti-alias with N x N samples a pixel"},
        KIND_INTEGER, IN_LOCATION, 1, MAX_AA},
    [OPT_ADAPTIVE] = {{"adaptive", "Look", RENDER "zoom explore ", NULL, "false",
        "take those samples only where neighbouring pixels differ"},
        KIND_SWITCH, IN_LOCATION_IF_SET, 0, 0},

    [OPT_SECONDS] = {{"seconds", "Zoom", "zoom ", "S", "20",
        "the video's length"},
        KIND_NUMBER, NOT_IN_LOCATION, 0.001, 1e6},
    [OPT_FPS] = {{"fps", "Zoom", "zoom ", "F", "30",
        "frames a second"},
        KIND_NUMBER, NOT_IN_LOCATION, 0.1, 1000},
    [OPT_START_RADIUS] = {{"start-radius", "Zoom", "zoom ", "R", "2",
        "the first frame's radius; the last has the location's"},
        KIND_POSITIVE, NOT_IN_LOCATION, 0, 0},

    [OPT_LEVELS] = {{"levels", "Curve", "curve ", "N", "7",
        "levels of the tree; the curve has 2^N + 1 points"},
        KIND_INTEGER, NOT_IN_LOCATION, 1, 26},
    [OPT_HURST] = {{"hurst", "Curve", "curve ", "H", "0.5",
        "displacements shrink by 2^-H a level; low is rough, high is smooth"},
        KIND_NUMBER, NOT_IN_LOCATION, 0, 1},
    [OPT_SEED] = {{"seed", "Curve", "curve ", "S", "1",
        "chooses the random numbers"},
        KIND_INTEGER, NOT_IN_LOCATION, 0, UINT32_MAX},
    [OPT_SCALE] = {{"scale", "Curve", "curve ", "pentatonic|major|minor|blues|chromatic", "pentatonic",
        "the notes that music may use, on C"},
        KIND_CHOICE, NOT_IN_LOCATION, 0, 0},
    [OPT_TEMPO] = {{"tempo", "Curve", "curve ", "BPM", "120",
        "beats a minute, with two notes to a beat"},
        KIND_NUMBER, NOT_IN_LOCATION, 10, 1000},
    [OPT_NOTES] = {{"notes", "Curve", "curve ", "N", "255",
        "the most notes to play; a longer curve is sampled evenly"},
        KIND_INTEGER, NOT_IN_LOCATION, 1, 8191},

    [OPT_SWEEP] = {{"sweep", "Benchmark", "bench ", "none|lanes|batch|size|max-iter", "none",
        "repeat the comparison for several values of this option"},
        KIND_CHOICE, NOT_IN_LOCATION, 0, 0},
    [OPT_VALUES] = {{"values", "Benchmark", "bench ", "A,B,...", NULL,
        "the values to sweep over"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_RUNS] = {{"runs", "Benchmark", "bench ", "N", "auto",
        "timed runs of each kernel, after one to warm up; auto goes on until the figures are steady"},
        KIND_INTEGER, NOT_IN_LOCATION, 1, 99},
    [OPT_SHORTCUTS] = {{"shortcuts", "Benchmark", "bench ", NULL, "false",
        "let kernels take their exact shortcuts, which a benchmark otherwise does not"},
        KIND_SWITCH, NOT_IN_LOCATION, 0, 0},
    [OPT_KERNEL] = {{"kernel", "Benchmark", "bench ", "FILE.cl", NULL,
        "a strategy of your own, to check and time beside the others"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},

    [OPT_OUTPUT] = {{"output", "Output", LOOK "palettes curve ", "FILE", NULL,
        "the file to write, or - for standard output; also -o [mandelbrot.png for a picture, unless --field is given; zoom.mp4; curve.png]"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_FIELD] = {{"field", "Output", RENDER, "FILE.npy", NULL,
        "save each pixel's count and offset as a NumPy array"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_CHANNELS] = {{"channels", "Output", RENDER, &CHANNEL_TABLE(CHANNEL)[1], NULL,
        "more values for the field to hold; commas join several"},
        KIND_CHOICES, NOT_IN_LOCATION, 0, 0},
    [OPT_STATS] = {{"stats", "Output", RENDER, "FILE.json", NULL,
        "save what ran, and how long it took"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_RESUME] = {{"resume", "Output", "render zoom ", NULL, "false",
        "carry on from the checkpoint that an interrupted run left beside the output"},
        KIND_SWITCH, NOT_IN_LOCATION, 0, 0},
    [OPT_JSON] = {{"json", "Output", "bench devices ", "FILE", NULL,
        "save the results as JSON; `devices` prints them if no file is given"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_CSV] = {{"csv", "Output", "bench ", "FILE", NULL,
        "save the results as CSV"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_PLOT] = {{"plot", "Output", "bench ", "FILE.svg", NULL,
        "draw the results"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_REPORT] = {{"report", "Output", "bench ", "FILE.html", NULL,
        "write the results as one page, with a verdict, plots and pictures"},
        KIND_TEXT, NOT_IN_LOCATION, 0, 0},
    [OPT_QUIET] = {{"quiet", "Output", LOOK "bench tune verify devices palettes curve ", NULL, "false",
        "print only results, warnings and errors"},
        KIND_SWITCH, NOT_IN_LOCATION, 0, 0},
};
// clang-format on

static bool is_named(const char *name, const char *wanted) {
    for (; *name; name++, wanted++)
        if (*name != (*wanted == '_' ? '-' : lower_case(*wanted)))
            return false;
    return !*wanted;
}

option_id find_option(const char *name) {
    option_id id = 0;
    while (id < OPTION_COUNT && !is_named(option_table[id].info.name, name))
        id++;
    return id;
}

size_t option_parts(option_id id) {
    const option_spec *spec = &option_table[id];
    size_t parts = 1;
    for (const char *at = spec->info.syntax; at && spec->kind != KIND_TEXT && *at; at++)
        parts += *at == ',';
    return parts;
}
