#include "base/text.h"
#include "color/paint_check.h"
#include "commands/commands.h"
#include "engine/probe/self_check.h"
#include "engine/reference/proof.h"
#include "engine/strategy/tutorial.h"

/* Scenes that share a kernel, as a build costs far more than a check. The sizes are prime, so that
 * vectors straddle rows and bands. */
typedef struct {
    const char *name;
    bool needs_formulas; /* other than z^2 + c */
    bool needs_channels;
    const char *scenes[4]; /* each a list of name=value */
} verify_trial;

static const verify_trial everywhere = {
    "z^2+c",
    false,
    false,
    {"size=101x67 max-iter=333",
     "size=47x31 re=-0.745 im=0.113 radius=0.01 rotate=30 max-iter=2501",
     "size=59x41 julia=-0.8,0.156 max-iter=701 bailout=3", "size=1x1 re=0.26 max-iter=1"},
};

static const verify_trial at_depth = {
    "1e-14, 1e-400",
    false,
    false,
    {"size=47x31 re=-1.7598171308048478136108 im=-0.0125933107997498653837 radius=2e-14 "
     "max-iter=2000",
     "size=41x23 re=0 im=1 radius=1e-400 max-iter=2000",
     "size=41x23 julia=0,1 radius=1e-200 max-iter=2000"},
};

static const verify_trial near_a_minibrot = {
    "whole periods",
    false,
    false,
    {"size=47x31 re=3.1920663282199379704631535673536e-11 im=1.0000000000165736626019828846043 "
     "radius=7e-24 max-iter=5000"},
};

/* A minibrot that is just too small for doubles. */
static const verify_trial with_drift = {
    "carried drift",
    false,
    false,
    {"size=47x31 re=-1.768710992894900723017292 im=0.001707654709234718454899694 radius=6e-10 "
     "max-iter=3000"},
};

static const verify_trial with_proofs = {
    "proofs",
    true,
    false,
    {"size=101x67 re=-1.7549 radius=0.02 max-iter=900",
     "size=59x41 julia=-0.12,0.74 radius=0.5 max-iter=300"},
};

#define HYBRID "formula=z^2+c;(0.6-0.9i)*absre(z^3)+c;conj(z)*absim(z)+c"

/* These trials differ only in the arithmetic's code, so one strategy is enough to try them. */
static const verify_trial variations[] = {
    {"no shortcuts", false, false, {"size=101x67 max-iter=333 no-shortcuts=true"}},
    {"bailout 1.5", false, false, {"size=101x67 max-iter=333 bailout=1.5"}},
    {"the tip", false, false, {"size=41x23 re=-2 radius=1e-30 max-iter=333 bailout=2"}},
    {"limit 1e18", false, false, {"size=31x23 re=-0.6 im=0.2 max-iter=1e18 bailout=3"}},
    {"power 7",
     true,
     false,
     {"size=59x41 re=0 max-iter=200 power=7", "size=59x41 julia=0.7,0.3 max-iter=200 power=7"}},
    {"distance", false, true, {"size=59x41 max-iter=200 channels=distance,angle,direction"}},
    {"statistics",
     false,
     true,
     {"size=59x41 max-iter=200 channels=stripe,triangle,point_trap,cross_trap,circle_trap"}},
    {"a small bailout",
     false,
     true,
     {"size=59x41 max-iter=200 bailout=2 channels=stripe,far_offset stripe-density=8"}},
    {"burning-ship",
     true,
     true,
     {"size=59x41 max-iter=200 channels=distance,angle,direction formula=burning-ship"}},
    {"a hybrid",
     true,
     true,
     {"size=59x41 max-iter=200 channels=distance,far_offset " HYBRID,
      "size=31x23 max-iter=200 channels=distance,far_offset julia=0.3,0.2 " HYBRID}},
};

static const verify_trial general_everywhere = {
    "Nova",
    true,
    false,
    {"size=101x67 max-iter=333 formula=nova", "size=59x41 max-iter=70 formula=nova julia=-0.2,0.1"},
};

/* A minibrot, and a preimage of a repelling fixed point, beyond the range of doubles. */
static const verify_trial general_at_depth = {
    "Nova at depth",
    true,
    false,
    {"size=47x31 max-iter=900 formula=nova re=-0.38458317892251394170519764765765601306233 "
     "im=0.330319131756048292786587831100036963208299 radius=5e-35",
     "size=41x23 max-iter=3000 formula=nova julia=-1.5,0 re=-0.5 radius=1e-400"},
};

/* Between them, these have every instruction. */
static const verify_trial general_variations[] = {
    {"functions",
     true,
     true,
     {"size=59x41 max-iter=60 start=c channels=distance,stripe "
      "formula=c*sin(z)+z^2.5/9+sqrt(prev)/9"}},
    {"Fractint",
     true,
     true,
     {"size=59x41 max-iter=60 channels=index fractint=inside=bof60 "
      "formula={z=pixel:if(z<whitesq/4),z=sqr(z)+pixel,else,z=floor(8*z)/8*z+rand/"
      "9,endif,|z|<=4}"}},
};

typedef struct {
    engine_choices wanted;
    reporter *out;
    size_t passed, failed, skipped;
    failure first_failure;
} verification;

static bool check_scene(device *d, const plan *p, const scene *s, bool proves, reporter *watcher,
                        size_t *pixels, failure *why) {
    kernel_params params;
    bool ok = prepare_params(p->arithmetic, &s->request, NULL, watcher, &params, why);
    ok = ok && (!proves || add_proof(&s->request, SMALLEST_SQUARE, &params, why));
    ok = ok && check_plan(d, p, &params, watcher, why);
    *pixels += (size_t)s->view.width * s->view.height;
    params_free(&params);
    return ok;
}

static void print_row(const verification *t, const plan *p, const verify_trial *what, size_t pixels,
                      const char *result, const char *detail) {
    report(t->out, ESC_LOG_RESULT, "  %-12s %-10s %-6s %-13s %6zu  %s%s", p->strategy->name,
           p->arithmetic->name, shape_name(p->shape), what->name, pixels, result, detail);
}

/* NULL if the trial can be run. Any other refusal is a failure. */
static const char *reason_to_skip(const device *d, const arithmetic *a, const verify_trial *what) {
    if (a->needs_fp64 && !d->has_fp64)
        return "the device has no fp64";
    if (what->needs_formulas && is_fixed_point(a))
        return "the arithmetic has only z^2+c";
    if (what->needs_channels && is_fixed_point(a))
        return "the arithmetic has no such channels";
    return NULL;
}

static bool run_trial(verification *t, device *d, const plan *p, const verify_trial *what,
                      failure *why) {
    const char *reason = reason_to_skip(d, p->arithmetic, what);
    if (reason) {
        print_row(t, p, what, 0, "skipped: ", reason);
        t->skipped++;
        return true;
    }
    size_t pixels = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(what->scenes) && what->scenes[i]; i++) {
        scene *s = scene_from_words(what->scenes[i], p->arithmetic->default_bailout, why);
        ok = s && check_scene(d, p, s, what == &with_proofs, t->out, &pixels, why);
        scene_destroy(s);
    }
    if (!ok && why->status == ESC_ERROR_CANCELLED)
        return false;
    print_row(t, p, what, pixels, ok ? "ok" : "FAILED: ", ok ? "" : why->message);
    t->passed += ok;
    if (!ok && !t->failed++) {
        t->first_failure = *why;
        prefix_failure(&t->first_failure, "%s, %s, %s shape, on %s", p->strategy->name,
                       p->arithmetic->name, shape_name(p->shape), d->name);
    }
    if (d->has_faulted)
        device_close(d);
    return true;
}

static bool verify_folded_powers(verification *t, device *d, const plan *p, bool is_usual,
                                 failure *why) {
    bool ok = run_trial(t, d, p, &everywhere, why);
    ok = ok && (!p->arithmetic->deep.build || run_trial(t, d, p, &at_depth, why));
    for (size_t i = 0; ok && is_usual && i < COUNT_OF(variations); i++)
        ok = run_trial(t, d, p, &variations[i], why);
    if (is_usual && !is_fixed_point(p->arithmetic))
        ok = ok && run_trial(t, d, p, &with_proofs, why);
    if (is_usual && p->arithmetic->deep.build)
        ok =
            ok && run_trial(t, d, p, &near_a_minibrot, why) && run_trial(t, d, p, &with_drift, why);
    return ok;
}

static bool verify_general_formulas(verification *t, device *d, const plan *p, bool is_usual,
                                    failure *why) {
    bool ok = run_trial(t, d, p, &general_everywhere, why);
    ok = ok && (!p->arithmetic->deep.build || run_trial(t, d, p, &general_at_depth, why));
    for (size_t i = 0; ok && is_usual && i < COUNT_OF(general_variations); i++)
        ok = run_trial(t, d, p, &general_variations[i], why);
    return ok;
}

static bool verify_plan(verification *t, device *d, plan p, failure *why) {
    const engine_choices *only = &t->wanted;
    if ((only->strategy && only->strategy != p.strategy) ||
        (only->arithmetic && only->arithmetic != p.arithmetic) ||
        (only->shape && only->shape != p.shape))
        return true;
    /* Short launches and small bands, so that pixels are saved and resumed. */
    p.launch_seconds = 2e-4;
    p.most_work = MIN(p.most_work, 2000);
    p.band_pixels = 4999;
    const bool is_usual = p.strategy == find_strategy("replenish") && p.shape == natural_shape(d);
    const formula_range range = p.arithmetic->formulas;
    TRY(range == GENERAL_FORMULAS || verify_folded_powers(t, d, &p, is_usual, why));
    return range < GENERAL_FORMULAS || verify_general_formulas(t, d, &p, is_usual, why);
}

/* Records the result for a kernel that is not a strategy. Unless `ok`, `why` has the cause. */
static void record_other(verification *t, const device *d, const char *name, const char *scenes,
                         size_t pixels, bool ok, const failure *why) {
    report(t->out, ESC_LOG_RESULT, "  %-12s %-10s %-6s %-13s %6zu  %s%s", name, "f32", "gpu",
           scenes, pixels, ok ? "ok" : "FAILED: ", ok ? "" : why->message);
    t->passed += ok;
    if (!ok && !t->failed++) {
        t->first_failure = *why;
        prefix_failure(&t->first_failure, "%s, on %s", name, d->name);
    }
}

static void verify_colors(verification *t, device *d, failure *why) {
    enum { SIDE = 61 };
    size_t pixels = 0;
    const bool ok = check_painting(d, SIDE, t->out, &pixels, why);
    record_other(t, d, "paint", "every look", pixels, ok, why);
}

static bool check_tutorial_scene(device *d, const tutorial_step *step, const char *words,
                                 reporter *watcher, size_t *pixels, failure *why) {
    kernel_params params;
    tutorial_scene points = {0};
    scene *s = scene_from_words(words, 256, why);
    bool ok = s && validate_params(find_arithmetic("f32"), &s->request, &params, why);
    ok = ok && tutorial_open(&points, d, &params, watcher, why);
    ok = ok && tutorial_run(&points, step, &(render_stats){0}, why);
    *pixels += points.pixels;
    tutorial_close(&points);
    scene_destroy(s);
    return ok;
}

/* The scenes' limits fall inside a batch, at a batch's end, and before the first batch ends. */
static bool verify_tutorial(verification *t, device *d, failure *why) {
    static const char *const scenes[] = {
        "size=101x67 max-iter=333",
        "size=47x31 re=-0.745 im=0.113 radius=0.01 rotate=30 max-iter=2560",
        "size=13x7 radius=300 max-iter=1"};
    for (const tutorial_step *step = tutorial_steps; step < tutorial_steps + TUTORIAL_STEPS;
         step++) {
        size_t pixels = 0;
        bool ok = true;
        for (size_t i = 0; ok && i < COUNT_OF(scenes); i++)
            ok = check_tutorial_scene(d, step, scenes[i], t->out, &pixels, why);
        if (!ok && why->status == ESC_ERROR_CANCELLED)
            return false;
        record_other(t, d, step->name, "tutorial", pixels, ok, why);
    }
    return true;
}

static bool verify_device(verification *t, device *d, failure *why) {
    fp64_on(d, false, t->out); /* which finds out whether its kernels need their own fma() */
    report(t->out, ESC_LOG_RESULT, "%s (%s, driver %s)%s", d->name, d->platform, d->driver,
           d->has_fp64 ? "" : ", which has no fp64");
    report(t->out, ESC_LOG_RESULT, "  %-12s %-10s %-6s %-13s %6s  %s", "strategy", "precision",
           "shape", "scenes", "pixels", "result");
    const size_t before = t->passed + t->failed;
    for (size_t a = 0; a < arithmetic_count; a++)
        for (size_t s = 0; s < strategy_count; s++)
            for (shape form = SHAPE_CPU; form <= SHAPE_GPU; form++)
                if (!verify_plan(t, d, default_plan(d, &arithmetics[a], &strategies[s], form), why))
                    return false;
    /* Only the GPU shape paints on the device. */
    if (t->wanted.shape != SHAPE_CPU && t->passed + t->failed > before)
        verify_colors(t, d, why);
    const engine_choices *only = &t->wanted;
    const bool wants_tutorial = !only->strategy && only->shape != SHAPE_CPU &&
                                (!only->arithmetic || only->arithmetic == find_arithmetic("f32"));
    return !wants_tutorial || verify_tutorial(t, d, why);
}

bool run_verify(esc_context *context, const esc_options *options, failure *why) {
    verification t = {.wanted = read_engine_choices(options), .out = &context->reporter};
    device_choice choice;
    TRY(check_one_strategy(options, why));
    report_stage(t.out, "verifying", 0);
    TRY(choose_devices(context, options, &choice, why));
    for (size_t i = 0; i < choice.count; i++)
        if (choice.devices[i] && !verify_device(&t, choice.devices[i], why))
            return false;
    if (!t.passed && !t.failed)
        return FAIL(why, ESC_ERROR_DEVICE,
                    "nothing was verified: no OpenCL device can run what was asked");
    report(t.out, ESC_LOG_RESULT, "%zu passed, %zu failed, %zu skipped", t.passed, t.failed,
           t.skipped);
    *why = t.first_failure;
    return !t.failed;
}
