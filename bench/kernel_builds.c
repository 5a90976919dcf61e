/* Building a benchmark's kernels before it starts, so that the wait can be explained. */
#include "baselines.h"
#include "experiments.h"

typedef struct {
    device *device;
    const strategy *strategy;
    program_spec program;
} build;

static void add_build(buffer *builds, device *d, const strategy *s, program_spec program) {
    const build *earlier = (const build *)(const void *)builds->data;
    const uint64_t identity = program_identity(&program);
    for (size_t i = 0; i < builds->size / sizeof(build); i++)
        if (earlier[i].device == d && program_identity(&earlier[i].program) == identity)
            return;
    if (key_if_unbuilt(d, &program))
        buffer_append(builds, &(build){d, s, program}, sizeof(build));
}

static void add_contender_builds(buffer *builds, const contender *c, const kernel_params *params) {
    stage_list list = list_stages(c->device, &c->plan, params);
    for (size_t i = 0; i < list.count; i++)
        add_build(builds, c->device, c->plan.strategy, stage_program(&list.specs[i]));
    stage_spec *counted = &list.specs[list.main];
    counted->plan.counts_issued = true;
    if (can_measure_lane_use(&c->plan, params))
        add_build(builds, c->device, c->plan.strategy, stage_program(counted));
}

/* Users' kernels are the last contenders, and are built first, as they are the likeliest to fail.
 */
static bool list_builds(const experiment *e, buffer *builds, failure *why) {
    kernel_params params;
    program_spec limit;
    TRY(validate_params(e->arithmetic, &e->scene->request, &params, why));
    for (size_t i = e->count - 1; e->contenders[i].device; i--)
        if (!e->contenders[i].is_ruled_out)
            add_contender_builds(builds, &e->contenders[i], &params);
    if (has_limit(e)) {
        TRY(limit_program(e->device, e->arithmetic, &limit, why));
        add_build(builds, e->device, NULL, limit);
    }
    return buffer_is_whole(builds, why);
}

static bool run_build(const build *b, reporter *out, failure *why) {
    if (get_kernel(b->device, &b->program, out, why))
        return report_progress(out, 1, why);
    if (why->status == ESC_ERROR_DEVICE && b->program.text)
        return REFUSE(why, "--kernel %s does not build; the compiler's log is above",
                      b->strategy->name);
    return false;
}

bool build_kernels(const experiments *all, reporter *out, failure *why) {
    buffer builds = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < experiment_count(all); i++)
        ok = list_builds(experiment_at(all, i), &builds, why);
    const size_t count = builds.size / sizeof(build);
    report_stage(out, "building kernels", (double)count);
    ok = ok && report_progress(out, 0, why);
    for (size_t i = 0; ok && i < count; i++) {
        if (!i || (count - i) % 5 == 0)
            report(out, ESC_LOG_NOTE, "building kernels, which later runs will reuse: %zu left",
                   count - i);
        ok = run_build((const build *)(const void *)builds.data + i, out, why);
    }
    buffer_free(&builds);
    return ok;
}
