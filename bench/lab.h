/* The laboratory: one run of `escapade bench`, and the experiments that it can hold. */
#pragma once

#include "chart.h"
#include "commands/output.h"
#include "results.h"

/* An experiment fills in the fields from `root` on, and run_bench() writes the files from them. */
typedef struct {
    esc_context *context;
    const esc_options *options;
    reporter *out;

    json_t *root;    /* of the JSON */
    json_t *records; /* its "results", and the CSV's rows */
    chart chart;
    buffer summary, sections; /* of the page, as HTML */
    bool explains_strategies; /* The page ends with a guide to them. */
    failure first_wrong;      /* Its status is ESC_OK while every result is right. */
} lab;

/* The devices that --device chooses, or the best one. The scalar reference is refused. */
bool choose_lab_devices(esc_context *context, const esc_options *options, device_choice *choice,
                        failure *why);
/* The same, for what runs on one device alone. NULL on failure. */
device *choose_lab_device(esc_context *context, const esc_options *options, failure *why);

/* Prints the device's name. The first device also names the JSON and the chart. */
bool announce_device(lab *l, const device *d, failure *why);
/* add_record() takes ownership of `record`, and the next two functions of `text`. */
bool add_record(lab *l, json_t *record, failure *why);
/* Prints a paragraph, and puts it at the top of the page. */
void add_conclusion(lab *l, buffer *text);
/* Prints lines of a table, and puts them on the page. */
void add_table(lab *l, buffer *text);
bool add_result(lab *l, const result *r, failure *why);

/* Every strategy on each scene, which is a name or a location file, with --sweep if that is set. */
bool compare_strategies(lab *l, const char *const *scenes, size_t count, failure *why);
/* The kernels of cl/tutorial, on a named scene or a location file. */
bool time_tutorial(lab *l, const char *scene_name, failure *why);
/* The 1990 report's experiment. */
bool repeat_paper(lab *l, failure *why);
/* Compares two files that --json wrote. */
bool compare_runs(lab *l, const char *const paths[2], failure *why);

bool run_bench(esc_context *context, const esc_options *options, const char *const *scenes,
               size_t count, failure *why);
command run_tune;
