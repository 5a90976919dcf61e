/* The experiment of Bhavsar, Gujar and Vangala, "Vectorization Techniques for Algebraic Fractals",
 * University of New Brunswick, TR90-058, 1990. */
#include "base/text.h"
#include "lab.h"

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

static bool measure_size(lab *l, uint32_t side, double times[COLUMNS], failure *why) {
    const arithmetic *a = find_arithmetic("f32");
    const uint32_t runs = option_integer(l->options, OPT_RUNS);
    char words[128];
    format_text(words, sizeof words,
                "bounds=-2,0.5,-1.25,1.25 size=%ux%u max-iter=20 no-shortcuts=true", side, side);
    workload w;
    bool ok = workload_prepare(&w, scene_from_words(words, 2, why), a, l->out, why);
    for (column which = 0; ok && which < COLUMNS; which++) {
        const plan p = plan_for(l->device, a, which);
        result r = describe_result(column_names[which], &w, l->device, &p);
        ok = time_plan(&w, l->device, &p, runs, &r.timing, why);
        times[which] = r.timing.kernel_median;
        buffer_append(&l->results.rows, &r, sizeof r);
    }
    workload_free(&w);
    return ok;
}

static void print_method(const lab *l) {
    report(
        l->out, ESC_LOG_RESULT,
        "%s\nNITER 20, LIM 2, single precision, a test after every iteration, one compute unit.\n"
        "The report names no view; this is the square from -2 - 1.25i to 0.5 + 1.25i.\n%s\n"
        "Techniques: 1 long vectors, 2 short vectors, 3 short vectors with replenishment.",
        l->chart.subtitle,
        natural_shape(l->device) == SHAPE_CPU
            ? "Both modes hold 256 lanes in one work-item: as 256 scalars (s), or as native "
              "vectors (v)."
            : "Scalar mode (s) is one work-item with one lane; vector mode (v) is a group of 256.");
}

static void print_line(lab *l, buffer *line) {
    report(l->out, ESC_LOG_RESULT, "%s", buffer_text(line));
    buffer_free(line);
}

static void print_times(lab *l, double times[SIZES][COLUMNS]) {
    buffer line = {0};
    buffer_printf(&line,
                  "\nTable 1: kernel time in microseconds (IBM 3090: milliseconds)\nSize   NPIX");
    for (column which = 0; which < COLUMNS; which++)
        buffer_printf(&line, "%15s", column_names[which]);
    for (uint32_t row = 0, side = SIZE_STEP; row < SIZES; row++, side += SIZE_STEP) {
        buffer_printf(&line, "\n%4u %6u", side, side * side);
        for (column which = 0; which < COLUMNS; which++)
            buffer_printf(&line, "%8.1f (%4.0f)", times[row][which] * 1e6, ibm_times[row][which]);
    }
    print_line(l, &line);
}

/* Table 2, Figure 7, and the same for the JSON. */
static void report_ratios(lab *l, double times[SIZES][COLUMNS]) {
    char names[COUNT_OF(ratios)][16];
    buffer line = {0};
    json_t *table = json_array();
    buffer_printf(&line, "\nTable 2: ratios (IBM 3090)\nSize");
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        format_text(names[i], sizeof names[i], "%s/%s", column_names[ratios[i][0]],
                    column_names[ratios[i][1]]);
        buffer_printf(&line, "%14s", names[i]);
    }
    for (uint32_t row = 0, side = SIZE_STEP; row < SIZES; row++, side += SIZE_STEP) {
        char size[16], ibm_name[32];
        format_text(size, sizeof size, "%u", side);
        buffer_printf(&line, "\n%4u", side);
        for (size_t i = 0; i < COUNT_OF(ratios); i++) {
            const double ratio = times[row][ratios[i][0]] / times[row][ratios[i][1]];
            buffer_printf(&line, "%7.2f (%4.2f)", ratio, ibm_ratios[row][i]);
            format_text(ibm_name, sizeof ibm_name, "%s, IBM 3090", names[i]);
            chart_add(&l->chart, names[i], size, ratio);
            chart_add(&l->chart, ibm_name, size, ibm_ratios[row][i]);
            json_array_append_new(table, json_pack("{s:i, s:s, s:o?, s:f}", "size", (int)side,
                                                   "ratio", names[i], "here", json_real(ratio),
                                                   "ibm_3090", ibm_ratios[row][i]));
        }
    }
    print_line(l, &line);
    l->results.extra = json_pack("{s:o}", "ratios", table);
}

bool repeat_paper(lab *l, failure *why) {
    double times[SIZES][COLUMNS];
    print_method(l);
    for (uint32_t row = 0; row < SIZES; row++)
        if (!measure_size(l, (row + 1) * SIZE_STEP, times[row], why))
            return false;
    format_text(l->chart.title, sizeof l->chart.title,
                "Figure 7: speed-up ratios, here and in 1990");
    l->chart.has_lines = true;
    l->chart.x_label = "image size (pixels a side)";
    l->chart.y_label = "ratio of times";
    print_times(l, times);
    report_ratios(l, times);
    return true;
}
