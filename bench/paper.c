/* The experiment of Bhavsar, Gujar and Vangala, "Vectorization Techniques for Algebraic Fractals",
 * University of New Brunswick, TR90-058, 1990. */
#include "base/text.h"
#include "lab.h"
#include "lane_use.h"

#include <math.h>

enum { SIZES = 16, SIZE_STEP = 16, WORKING_LANES = 256 };
typedef enum { S1, S2, S3, V1, V2, V3, COLUMNS } column;

static const char *const column_names[COLUMNS] = {"Ts1", "Ts2", "Ts3", "Tv1", "Tv2", "Tv3"};
static const char *const techniques[] = {"long", "short", "replenish"};

/* The report's Table 1: milliseconds on the IBM 3090-180VF. */
static const double ibm_times[SIZES][COLUMNS] = {
    {19, 19, 12, 9, 18, 13},
    {76, 77, 48, 32, 49, 34},
    {171, 174, 108, 71, 92, 62},
    {302, 307, 190, 128, 150, 101},
    {472, 479, 295, 199, 222, 148},
    {681, 692, 429, 285, 304, 204},
    {928, 941, 583, 388, 402, 268},
    {1204, 1225, 756, 508, 513, 341},
    {1529, 1555, 964, 641, 727, 473},
    {1883, 1911, 1178, 794, 875, 569},
    {2284, 2318, 1431, 958, 1035, 673},
    {2716, 2758, 1702, 1139, 1206, 788},
    {3183, 3237, 1993, 1336, 1392, 910},
    {3699, 3742, 2306, 1550, 1593, 1042},
    {4239, 4312, 2659, 1717, 1807, 1185},
    {4817, 4901, 3023, 2024, 2032, 1327},
};

/* Its Table 2, as printed: it came from times with more digits than Table 1 shows. */
static const column ratios[][2] = {{S1, S3}, {V2, V3}, {S2, V2}, {S2, V3},
                                   {S3, V3}, {S3, V2}, {S1, V3}};
static const double ibm_ratios[SIZES][COUNT_OF(ratios)] = {
    {1.52, 1.36, 1.05, 1.43, 0.94, 0.69, 1.46}, {1.57, 1.45, 1.57, 2.29, 1.44, 0.99, 2.24},
    {1.58, 1.49, 1.88, 2.80, 1.75, 1.17, 2.76}, {1.59, 1.50, 2.04, 3.05, 1.89, 1.26, 2.99},
    {1.60, 1.50, 2.16, 3.24, 2.00, 1.33, 3.19}, {1.59, 1.50, 2.27, 3.40, 2.11, 1.41, 3.34},
    {1.59, 1.50, 2.34, 3.51, 2.18, 1.45, 3.46}, {1.59, 1.50, 2.39, 3.59, 2.22, 1.48, 3.53},
    {1.59, 1.54, 2.14, 3.29, 2.04, 1.33, 3.23}, {1.60, 1.54, 2.18, 3.36, 2.07, 1.35, 3.31},
    {1.60, 1.54, 2.24, 3.44, 2.13, 1.38, 3.39}, {1.59, 1.53, 2.30, 3.50, 2.16, 1.41, 3.45},
    {1.60, 1.53, 2.33, 3.56, 2.19, 1.43, 3.50}, {1.60, 1.53, 2.35, 3.60, 2.21, 1.45, 3.55},
    {1.59, 1.52, 2.39, 3.64, 2.24, 1.47, 3.58}, {1.59, 1.53, 2.41, 3.69, 2.28, 1.49, 3.63},
};

/* One compute unit, as the 3090 had one processor, and none of our own refinements. */
static plan plan_for(const device *d, const arithmetic *a, column which) {
    const bool is_vector = which >= V1;
    plan p = default_plan(d, a, find_strategy(techniques[which % 3]), SHAPE_AUTO);
    p.batch = 1;
    p.first_pass = 0;
    p.interleaves_rows = false;
    p.wants_ballot = false; /* The whole group is one vector. */
    p.band_pixels = 1 << 16;
    p.launch_seconds = 0.05;
    p.units = 1;
    p.items_per_unit = p.group = is_vector && p.shape == SHAPE_GPU ? WORKING_LANES : 1;
    if (p.shape == SHAPE_CPU) {
        p.width = is_vector ? p.width : 1;
        plan_set_lanes(&p, WORKING_LANES);
    }
    return p;
}

typedef struct {
    lab *lab;
    device *device;
    estimate times[SIZES][COLUMNS]; /* of the kernels */
    double lane_use[COLUMNS];       /* of the vector modes, at the largest size */
} paper;

static bool measure_size(paper *p, uint32_t row, failure *why) {
    const arithmetic *a = find_arithmetic("f32");
    const uint32_t side = (row + 1) * SIZE_STEP;
    const effort wanted = {option_integer(p->lab->options, OPT_RUNS), 0.6};
    char words[128];
    format_text(words, sizeof words,
                "bounds=-2,0.5,-1.25,1.25 size=%ux%u max-iter=20 bailout=2 no-shortcuts=true", side,
                side);
    contender all[COLUMNS];
    for (column which = 0; which < COLUMNS; which++)
        all[which] = (contender){p->device, .plan = plan_for(p->device, a, which)};
    workload w;
    bool ok = workload_from_words(&w, words, a, p->lab->out, why);
    ok = ok && run_trial(&w, all, COLUMNS, wanted, why);
    for (column which = 0; ok && which < COLUMNS; which++) {
        const result r = describe_result(column_names[which], &w, p->device, &all[which]);
        p->times[row][which] = r.timing.kernel;
        ok = add_result(p->lab, &r, why);
        if (ok && row + 1 == SIZES && which >= V2) {
            lane_use use;
            ok = measure_lane_use(&w, p->device, &all[which].plan, &use, NULL, why);
            p->lane_use[which] = use.useful / use.issued;
        }
    }
    workload_free(&w);
    return ok && report_progress(p->lab->out, 1, why);
}

static void print_method(const paper *p) {
    buffer text = {0};
    buffer_printf(
        &text,
        "This repeats Bhavsar, Gujar and Vangala's report of 1990, which used an IBM 3090-180VF.\n"
        "It takes 20 iterations in single precision on one compute unit, and tests after each.\n"
        "The report names no view; this is the square from -2 - 1.25i to 0.5 + 1.25i.\n%s\n"
        "Techniques: 1 long vectors, 2 short vectors, 3 short vectors with replenishment.\n"
        "So Ts1 is the time of technique 1 in scalar mode, and Tv3 that of 3 in vector mode.",
        natural_shape(p->device) == SHAPE_CPU
            ? "Both modes hold 256 lanes in one work-item: as 256 scalars (s), or as native "
              "vectors (v)."
            : "Scalar mode (s) is one work-item with one lane; vector mode (v) is a group of 256.");
    add_table(p->lab, &text);
}

static void print_times(const paper *p) {
    buffer text = {0};
    buffer_printf(&text,
                  "Table 1: kernel time in microseconds (IBM 3090: milliseconds)\nSize   NPIX");
    for (column which = 0; which < COLUMNS; which++)
        buffer_printf(&text, "%15s", column_names[which]);
    for (uint32_t row = 0, side = SIZE_STEP; row < SIZES; row++, side += SIZE_STEP) {
        buffer_printf(&text, "\n%4u %6u", side, side * side);
        for (column which = 0; which < COLUMNS; which++)
            buffer_printf(&text, " %7.1f (%4.0f)", p->times[row][which].value * 1e6,
                          ibm_times[row][which]);
    }
    add_table(p->lab, &text);
}

static estimate ratio_at(const paper *p, uint32_t row, size_t ratio) {
    return estimate_ratio(p->times[row][ratios[ratio][0]], p->times[row][ratios[ratio][1]]);
}

/* Table 2, and the same for the JSON. */
static bool report_ratios(const paper *p, failure *why) {
    char names[COUNT_OF(ratios)][16];
    buffer text = {0};
    json_t *table = json_array();
    bool is_whole = true;
    buffer_printf(&text, "Table 2: ratios (IBM 3090)\nSize");
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        format_text(names[i], sizeof names[i], "%s/%s", column_names[ratios[i][0]],
                    column_names[ratios[i][1]]);
        buffer_printf(&text, "%14s", names[i]);
    }
    for (uint32_t row = 0, side = SIZE_STEP; row < SIZES; row++, side += SIZE_STEP) {
        buffer_printf(&text, "\n%4u", side);
        for (size_t i = 0; i < COUNT_OF(ratios); i++) {
            const estimate ratio = ratio_at(p, row, i);
            buffer_printf(&text, "%7.2f (%4.2f)", ratio.value, ibm_ratios[row][i]);
            is_whole &= !json_array_append_new(
                table, json_pack("{s:i, s:s, s:o, s:f, s:o, s:o}", "size", (int)side, "ratio",
                                 names[i], "here", number_or_null(ratio.value), "ibm_3090",
                                 ibm_ratios[row][i], "here_low", number_or_null(ratio.low),
                                 "here_high", number_or_null(ratio.high)));
        }
    }
    add_table(p->lab, &text);
    is_whole &= !json_object_set_new(p->lab->root, "ratios", table);
    return is_whole || OUT_OF_MEMORY(why);
}

/* The report's findings: that one way of running is faster than another. */
static const struct {
    size_t ratio;
    const char *faster, *slower, *condition;
    const char *reason; /* why it may no longer hold */
} findings[] = {
    {1, "replenishment", "short vectors", "in vector mode",
     "A vector step now costs far less than refilling a lane, and within 20 iterations no pixel "
     "lasts long enough to repay that. Our short vectors also stay in registers, where the "
     "report's "
     "went through memory at every iteration. `escapade bench` shows what happens on long orbits."},
    {0, "replenishment", "long vectors", "in scalar mode",
     "Within 20 iterations, refilling a lane costs this device more than passing over an ended "
     "pixel."},
    {2, "vector mode", "scalar mode", "for short vectors",
     "The compiler has made vectors of the scalar lanes too, or these runs are mostly the cost of "
     "a launch."},
    {4, "vector mode", "scalar mode", "for replenishment",
     "Most of its time goes on refilling lanes one by one, which vectors do not speed up."},
};

static void judge_finding(const paper *p, size_t index) {
    const size_t i = findings[index].ratio;
    const estimate here = ratio_at(p, SIZES - 1, i);
    const bool agrees = is_clearly_below(exactly(1), here),
               differs = is_clearly_below(here, exactly(1));
    buffer text = {0};
    buffer_printf(&text, "%s In 1990, %s was %.2f times as fast as %s %s. Here the ratio is %.2f",
                  agrees    ? "Agrees."
                  : differs ? "Disagrees."
                            : "Undecided.",
                  findings[index].faster, ibm_ratios[SIZES - 1][i], findings[index].slower,
                  findings[index].condition, here.value);
    if (isfinite(here.low))
        buffer_printf(&text, " (%.2f to %.2f)", here.low, here.high);
    buffer_printf(&text, ".");
    if (ratios[i][0] == V2 && isfinite(p->lane_use[V2] + p->lane_use[V3]))
        buffer_printf(&text, " Its lanes do useful work %.0f%% of the time, against %.0f%%.",
                      100 * p->lane_use[V3], 100 * p->lane_use[V2]);
    if (differs)
        buffer_printf(&text, " %s", findings[index].reason);
    add_conclusion(p->lab, &text);
}

static void chart_findings(const paper *p) {
    chart *plot = &p->lab->chart;
    format_text(plot->title, sizeof plot->title,
                "Vectorising the Mandelbrot set: this device, and an IBM 3090 in 1990");
    plot->has_lines = plot->is_ratio = true;
    plot->x_label = "image size (pixels a side)";
    plot->y_label = "times as fast (below 1 is slower)";
    plot->notes = "Solid lines are this device, with 95% confidence intervals. Dashed lines are "
                  "from Bhavsar, Gujar and Vangala (1990).\n"
                  "Long vectors pass over every pixel at each iteration. Short vectors take a "
                  "strip of pixels until its slowest ends.\n"
                  "Replenishment gives a lane a new pixel as soon as it is free. Each pixel has at "
                  "most 20 iterations, on one compute unit.";
    for (size_t f = 0; f < COUNT_OF(findings); f++) {
        char name[LABEL_SIZE], size[NUMBER_TEXT_SIZE];
        format_text(name, sizeof name, "%s against %s, %s", findings[f].faster, findings[f].slower,
                    findings[f].condition);
        for (uint32_t row = 0; row < SIZES; row++) {
            format_text(size, sizeof size, "%u", (row + 1) * SIZE_STEP);
            chart_add(plot, name, size,
                      (chart_point){.height = ratio_at(p, row, findings[f].ratio)});
            chart_add_compared(plot, name, size, ibm_ratios[row][findings[f].ratio]);
        }
    }
}

bool repeat_paper(lab *l, failure *why) {
    paper p = {l, .device = choose_lab_device(l->context, l->options, why)};
    TRY(p.device);
    TRY(announce_device(l, p.device, why));
    print_method(&p);
    report_stage(l->out, "measuring", SIZES);
    for (uint32_t row = 0; row < SIZES; row++)
        TRY(measure_size(&p, row, why));
    print_times(&p);
    TRY(report_ratios(&p, why));
    for (size_t i = 0; i < COUNT_OF(findings); i++)
        judge_finding(&p, i);
    chart_findings(&p);
    return true;
}
