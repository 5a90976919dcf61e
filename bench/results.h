/* One contender's result, as a line of a table and as a JSON record. */
#pragma once

#include "lane_use.h"
#include "trial.h"

#include <jansson.h>

typedef enum { TIME_USEFUL, TIME_IDLE_LANES, TIME_IDLE_UNITS, TIME_OVERHEAD, TIME_PARTS } time_part;

/* What does not apply is NaN. */
typedef struct {
    const device *device; /* the experiment's device, even in the scalar reference's result */
    const char *scene, *precision, *strategy, *shape;
    const char *defines, *swept_value; /* as in a contender */
    uint32_t width, height, lanes, vector_width, batch, group, work_items;
    uint64_t max_iter;
    double iterations;
    timing timing;
    double speedup; /* over the scalar reference */
    lane_use use;
    double time_split[TIME_PARTS]; /* seconds, which add up to the wall time */
    double limit;                  /* the device's peak rate, in iterations a second */
    bool is_baseline;
    bool is_default; /* It has the value that would be used without --sweep. */
    bool is_winner;
    bool guesses;
    bool goes_through_memory; /* The strategy saves and loads every orbit at each batch. */
} result;

result describe_result(const char *scene_name, const workload *w, const device *d,
                       const contender *c);

/* In iterations a second. */
static inline estimate result_rate(const result *r) {
    return estimate_ratio(exactly(r->iterations), r->timing.wall);
}

static inline double lane_share(const result *r) {
    return r->use.useful / r->use.issued;
}

/* Appends the scene's name, arithmetic, size and limit. */
void describe_scene(const result *r, buffer *out);
/* Appends its strategy and any swept value, where `swept` names the option or the define. */
void describe_contender(const result *r, const char *swept, buffer *out);
/* Appends a sentence for each reason why a lane use is only partly counted. */
void describe_caveats(const result *rows, size_t count, const char *separator, buffer *out);
void print_results(reporter *out, const result *rows, size_t count, const char *swept);

json_t *number_or_null(double value);
/* The device, its driver and our version. */
json_t *provenance(const device *d);
/* NULL when out of memory. */
json_t *result_record(const result *r);
