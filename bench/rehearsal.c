#include "rehearsal.h"

#include "base/os/system.h"
#include "base/text.h"
#include "options/location_json.h"
#include "report/step.h"

#include <math.h>
#include <string.h>

/* A wrong result is left for the benchmark to find and describe. */
static bool run_unchecked(device *d, const plan *p, const kernel_params *params, reporter *out,
                          failure *why) {
    const region whole = region_of_rows(params->width, 0, params->height);
    planes results = {0};
    renderer *r = renderer_create(d, p, params, out, why);
    bool ok = r && planes_allocate(&results, whole.pixels, params->channels, why);
    ok = ok && render_region(r, &whole, results, 0, why);
    planes_free(&results);
    renderer_destroy(r);
    return ok || why->status == ESC_ERROR_MISMATCH;
}

static bool run_both_builds(const contender *c, const kernel_params *params, reporter *out,
                            failure *why) {
    plan instrumented = c->plan;
    instrumented.counts_issued = true;
    TRY(run_unchecked(c->device, &c->plan, params, out, why));
    return !can_measure_lane_use(&c->plan, params) ||
           run_unchecked(c->device, &instrumented, params, out, why);
}

bool rehearse_here(const lab *l, const experiments *all, failure *why) {
    for (size_t i = 0; i < experiment_count(all); i++) {
        const experiment *e = experiment_at(all, i);
        kernel_params params;
        bool ok = prepare_params(e->arithmetic, &e->scene->request, NULL, l->out, &params, why);
        for (const contender *c = e->contenders; ok && c < e->contenders + e->count; c++)
            if (find_variant(&all->own, c->plan.strategy))
                ok = run_both_builds(c, &params, l->out, why);
        params_free(&params);
        TRY(ok);
    }
    return true;
}

typedef struct {
    buffer words;                      /* the command's options, but for these: */
    buffer location_path, source_path; /* of temporary files */
    step_result result;
} rehearsal;

static void write_words(const lab *l, const experiment *e, const contender *c, buffer *words) {
    const plan *p = &c->plan;
    const engine_choices *engine = &e->scene->request.engine;
    buffer_printf(words,
                  "bench --rehearse --quiet --device=%td --precision=%s --shape=%s --lanes=%u "
                  "--work-items=%u --kernel-timeout=%s --%sshortcuts",
                  c->device - l->context->devices.devices, p->arithmetic->name,
                  shape_name(p->shape), plan_lanes(p), plan_items(p),
                  option_text(l->options, OPT_KERNEL_TIMEOUT), engine->no_shortcuts ? "no-" : "");
    if (p->keeps_batch)
        buffer_printf(words, " --batch=%u", p->batch);
    if (p->is_group_chosen)
        buffer_printf(words, " --group=%u", p->group);
}

static bool write_scratch(buffer *path, const buffer *contents, failure *why) {
    TRY(make_scratch_file(path, why));
    return write_file(path->data, contents, why);
}

static bool run_elsewhere(rehearsal *r, const lab *l, const experiment *e, const contender *c,
                          const kernel_file *file, failure *why) {
    buffer location = {0};
    bool ok = write_location_json(&e->scene->options, &location, why);
    ok = ok && write_scratch(&r->location_path, &location, why);
    buffer_free(&location);
    TRY(ok);
    TRY(write_scratch(&r->source_path, &file->source, why));
    write_words(l, e, c, &r->words);
    TRY(buffer_is_whole(&r->words, why));
    const char *const rest[] = {r->location_path.data,           "--kernel", r->source_path.data,
                                *c->defines ? "--define" : NULL, c->defines, NULL};
    return run_step(l->context->program, r->words.data, rest, INFINITY, l->out, &r->result, why);
}

static void judge(const lab *l, const step_result *step, kernel_variant *v, contender *c) {
    const char *log = buffer_text(&step->log);
    const bool is_endless = contains(log, "never ends");
    char *fault = c->timing.fault;
    /* One that does not build is refused later, with a log that has the user's own file name. */
    c->is_ruled_out = step->outcome != STEP_OK && !contains(log, "build options:");
    v->has_hung |= is_endless && !*c->swept_value;
    if (is_endless)
        format_text(fault, sizeof c->timing.fault, "it never ends: a launch was stopped after %s s",
                    option_text(l->options, OPT_KERNEL_TIMEOUT));
    else if (step->outcome == STEP_CRASHED)
        format_text(fault, sizeof c->timing.fault, "it crashed its process, with status %d",
                    step->status);
    else if (c->is_ruled_out)
        format_text(fault, sizeof c->timing.fault, "it fails to run: %.*s", (int)strcspn(log, "\n"),
                    log);
}

static bool rehearse_contender(const lab *l, const experiments *all, const experiment *e,
                               contender *c, failure *why) {
    kernel_variant *v = find_variant(&all->own, c->plan.strategy);
    if (v && v->has_hung) {
        c->is_ruled_out = true;
        format_text(c->timing.fault, sizeof c->timing.fault,
                    "it was not run, as it never ended on an earlier scene");
    }
    if (!v || v->has_hung)
        return true;
    if (e == experiment_at(all, 0))
        report(l->out, ESC_LOG_NOTE, "building and trying %s in a process of its own",
               c->plan.strategy->name);
    rehearsal r = {0};
    const double start = now();
    const bool ok = run_elsewhere(&r, l, e, c, file_of_variant(&all->own, v), why);
    if (ok)
        judge(l, &r.result, v, c);
    trace_span(trace_of(l->out), SPAN_RUN, NULL, start, "%s, in another process",
               c->plan.strategy->name);
    buffer *const paths[] = {&r.location_path, &r.source_path};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        if (paths[i]->data)
            remove_path(paths[i]->data);
        buffer_free(paths[i]);
    }
    buffer_free(&r.words);
    buffer_free(&r.result.log);
    return ok;
}

bool rehearse_elsewhere(const lab *l, const experiments *all, failure *why) {
    if (!all->own.count || !l->context->program ||
        option_number(l->options, OPT_KERNEL_TIMEOUT) == 0)
        return true;
    report_stage(l->out, "trying your kernels", 0);
    for (size_t i = 0; i < experiment_count(all); i++) {
        const experiment *e = experiment_at(all, i);
        for (contender *c = e->contenders; c < e->contenders + e->count; c++)
            TRY(rehearse_contender(l, all, e, c, why));
    }
    return true;
}
