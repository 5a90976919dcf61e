/* From the command line to a list of experiments. All are planned before any runs, so that bad
 * input is refused at once and their kernels can be counted. */
#pragma once

#include "lab.h"
#include "own_kernels.h"

enum { BASELINES = 3 };

/* One scene, in one arithmetic, on one device. */
typedef struct {
    const char *name;
    device *device;
    scene *scene;
    const arithmetic *arithmetic;
    /* The reference, the textbook kernel, static assignment, and then each strategy at each swept
     * value. */
    contender *contenders;
    size_t count;
} experiment;

typedef struct {
    device_choice devices;
    own_kernels own;
    option_id swept; /* OPTION_COUNT without --sweep */
    bool is_default_run;
    buffer list; /* of experiment */
} experiments;

static inline size_t experiment_count(const experiments *all) {
    return all->list.size / sizeof(experiment);
}

static inline experiment *experiment_at(const experiments *all, size_t index) {
    return (experiment *)(void *)all->list.data + index;
}

/* The option or the define that is swept. */
static inline const char *swept_name(const experiments *all) {
    if (all->swept == OPT_DEFINE || all->swept == OPTION_COUNT)
        return all->own.swept_name;
    return option_table[all->swept].info.name;
}

/* Whether the device's limit applies to an experiment. The limit is measured on plain steps of z^2
 * + c, so it says nothing about other work. */
bool has_limit(const experiment *e);

/* Call experiments_free() whether or not this succeeds. */
bool plan_experiments(experiments *all, const lab *l, const char *const *scenes, size_t count,
                      failure *why);
/* Builds the kernels that are not in the cache, and reports how many are left. */
bool build_kernels(const experiments *all, reporter *out, failure *why);
void experiments_free(experiments *all);
