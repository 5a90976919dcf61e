#include "actions.h"

#include "files.h"
#include "wording.h"

#include <math.h>
#include <string.h>

/* By whole pixels, so that those on the screen can be kept. */
static void pan(explorer *x, double complex way) {
    const double complex middle = explorer_middle(x);
    explorer_move(x, middle + way * floor(x->height / 8.0), middle, 1, 0);
}

static void pan_across(explorer *x, double way) {
    pan(x, way);
}

static void pan_down(explorer *x, double way) {
    pan(x, I * way);
}

static void zoom(explorer *x, double factor) {
    explorer_move(x, explorer_middle(x), explorer_middle(x), factor, 0);
}

static void centre(explorer *x, double factor) {
    explorer_move(x, explorer_target(x), explorer_middle(x), factor, 0);
}

static void rotate(explorer *x, double degrees) {
    explorer_move(x, explorer_middle(x), explorer_middle(x), 1, degrees);
}

void explorer_zoom_to_box(explorer *x, double complex corner, double complex opposite) {
    const double complex size = opposite - corner;
    const double share = fmax(fabs(creal(size)) / x->width, fabs(cimag(size)) / x->height);
    if (share > 0)
        explorer_move(x, corner + size / 2, explorer_middle(x), 1 / share, 0);
}

static void travel(explorer *x, double way) {
    const uint32_t to = history_next_place(&x->history, (int32_t)way);
    if (to == x->history.at)
        return;
    explorer_cancel_tasks(x, TASK_SEARCH);
    history_travel(&x->history, to);
    explorer_return_to(x, history_present(&x->history), STEP_NONE);
}

/* Unlike travel(), this also brings back the device and the strategy. */
static void undo(explorer *x, double way) {
    const uint32_t to = history_next_change(&x->history, (int32_t)way);
    if (to == x->history.at)
        return;
    explorer_cancel_tasks(x, TASK_SEARCH);
    history_travel(&x->history, to);
    g_autoptr(esc_options) view = view_new();
    g_autofree char *unread = view_read_command(x->context, view, history_present(&x->history));
    const char *mistake = unread ? unread : explorer_try_view(x, g_steal_pointer(&view), STEP_NONE);
    if (mistake)
        explorer_say(x, mistake, true);
}

static void go_home(explorer *x, G_GNUC_UNUSED double amount) {
    esc_options *view = view_copy(x->view);
    view_go_home(x->context, view);
    explorer_go_to(x, view, STEP_JUMP);
}

static void set_and_say(explorer *x, const char *name, const char *value) {
    const char *mistake = explorer_try_option(x, name, value);
    g_autofree char *label = option_label(name);
    g_autofree char *said = g_strdup_printf("%s: %s", label, value ? value : "auto");
    explorer_say(x, mistake ? mistake : said, mistake != NULL);
}

static void next_palette(explorer *x, G_GNUC_UNUSED double amount) {
    size_t index = 0;
    while (esc_palette_at(index) && strcmp(esc_palette_at(index), esc_get(x->view, "palette")) != 0)
        index++;
    const bool has_next = esc_palette_at(index) && esc_palette_at(index + 1);
    set_and_say(x, "palette", esc_palette_at(has_next ? index + 1 : 0));
}

/* These are the ones that need only the counts. */
static void next_coloring(explorer *x, G_GNUC_UNUSED double amount) {
    static const char *const names[] = {"lit", "smooth", "histogram", "log", "linear", "count"};
    size_t index = 0;
    while (index + 1 < G_N_ELEMENTS(names) &&
           strcmp(names[index], esc_get(x->view, "coloring")) != 0)
        index++;
    set_and_say(x, "coloring", names[(index + 1) % G_N_ELEMENTS(names)]);
}

static void color_by_distance(explorer *x, G_GNUC_UNUSED double amount) {
    set_and_say(x, "coloring", "distance");
}

static void toggle_lock(explorer *x, G_GNUC_UNUSED double amount) {
    const bool locks = !view_is_on(x->view, "lock-colors");
    const char *mistake = explorer_try_option(x, "lock-colors", locks ? "true" : "false");
    const char *said = locks ? "the colours are locked" : "the colours follow the view again";
    explorer_say(x, mistake ? mistake : said, mistake != NULL);
}

static void take_random_palette(explorer *x, G_GNUC_UNUSED double amount) {
    g_autofree char *name = g_strdup_printf("random:%d", g_random_int_range(1, 100000));
    set_and_say(x, "palette", name);
}

/* A factor of 0 makes the limit automatic. */
static void scale_limit(explorer *x, double factor) {
    double limit = view_number(x->view, "max-iter");
    if (limit == 0)
        limit = x->shown ? (double)x->shown->max_iter : 1000;
    g_autofree char *text = g_strdup_printf("%.0f", fmin(fmax(limit * factor, 1), 1e18));
    set_and_say(x, "max-iter", factor > 0 ? text : NULL);
}

esc_options *explorer_view_at_target(explorer *x) {
    const double complex from = explorer_target(x), to = explorer_middle(x);
    const esc_move move = {creal(from), cimag(from), creal(to), cimag(to), 1, 0};
    esc_options *view = view_copy(x->view);
    if (esc_navigate(x->context, view, &move) != ESC_OK)
        esc_options_destroy(&view);
    return view;
}

static void toggle_julia(explorer *x, G_GNUC_UNUSED double amount) {
    const bool is_julia = esc_is_set(x->view, "julia");
    if (is_julia && x->before_julia) {
        explorer_return_to(x, x->before_julia, STEP_JUMP);
        return;
    }
    esc_options *view = explorer_view_at_target(x);
    if (!view)
        return;
    if (is_julia) {
        view_go_home(x->context, view);
        esc_set(x->context, view, "julia", NULL);
    } else {
        g_free(x->before_julia);
        x->before_julia = view_command(x->view, NULL);
        view_become_julia(x->context, view);
    }
    explorer_go_to(x, view, STEP_JUMP);
}

const char *explorer_try_julia(explorer *x, const char *constant) {
    const bool was_julia = esc_is_set(x->view, "julia");
    if (!*constant) {
        if (was_julia)
            toggle_julia(x, 0);
        return NULL;
    }
    g_autoptr(esc_options) view = view_copy(x->view);
    if (esc_set(x->context, view, "julia", constant) != ESC_OK)
        return esc_error(x->context);
    if (!was_julia) {
        g_free(x->before_julia);
        x->before_julia = view_command(x->view, NULL);
        view_go_home(x->context, view);
    }
    return explorer_try_view(x, g_steal_pointer(&view), STEP_JUMP);
}

static esc_status seek_minibrot(esc_context *context, task *t) {
    return esc_find_minibrot(context, t->spec.view);
}

static esc_status seek_unskewing(esc_context *context, task *t) {
    return esc_unskew(context, t->spec.view);
}

static void go_to_result(task *t) {
    explorer *x = t->owner;
    view_unset(x->context, t->spec.view, (const char *const[]){"depth-share", "unskew", NULL});
    explorer_go_to(x, g_steal_pointer(&t->spec.view), STEP_JUMP);
}

void explorer_find_minibrot(explorer *x, double share) {
    esc_options *view = explorer_view_at_target(x);
    if (!view)
        return;
    view_set_number(x->context, view, "depth-share", share);
    explorer_cancel_tasks(x, TASK_SEARCH);
    explorer_start_task(x, &(task_spec){TASK_SEARCH, "Finding a minibrot", seek_minibrot,
                                        go_to_result, .view = view});
}

static void unskew(explorer *x, G_GNUC_UNUSED double amount) {
    explorer_cancel_tasks(x, TASK_SEARCH);
    explorer_start_task(x, &(task_spec){TASK_SEARCH, "Undoing the skew", seek_unskewing,
                                        go_to_result, .view = view_copy(x->view)});
}

static void save(explorer *x, G_GNUC_UNUSED double amount) {
    explorer_quick_save(x);
}

const char *explorer_try_formula(explorer *x, const formula_entries *typed, bool applies) {
    g_autoptr(esc_options) view = view_copy(x->view);
    if (esc_set(x->context, view, "formula", typed->formula) != ESC_OK)
        return esc_error(x->context);
    for (size_t i = 0; formula_settings[i]; i++) {
        const char *value = typed->settings[i] && *typed->settings[i] ? typed->settings[i] : NULL;
        if (esc_set(x->context, view, formula_settings[i], value) != ESC_OK)
            return esc_error(x->context);
    }
    const bool is_other = strcmp(esc_get(view, "formula"), esc_get(x->view, "formula")) != 0;
    if (is_other)
        view_unset(x->context, view, (const char *const[]){"bailout", "fractint", NULL});
    if (!applies)
        return view_resolve(x->context, view) == ESC_OK ? NULL : esc_error(x->context);
    if (is_other ||
        (typed->settings[0] && strcmp(typed->settings[0], esc_get(x->view, "power")) != 0)) {
        view_go_home(x->context, view);
        g_clear_pointer(&x->before_julia, g_free);
    }
    return explorer_try_view(x, g_steal_pointer(&view), STEP_JUMP);
}

const explorer_action explorer_actions[] = {
    {"left", pan_across, -1},
    {"right", pan_across, 1},
    {"up", pan_down, -1},
    {"down", pan_down, 1},
    {"zoom-in", zoom, 2},
    {"zoom-out", zoom, 0.5},
    {"centre", centre, 1},
    {"zoom-here", centre, 3},
    {"rotate", rotate, 15},
    {"rotate-back", rotate, -15},
    {"back", travel, -1},
    {"forward", travel, 1},
    {"undo", undo, -1},
    {"redo", undo, 1},
    {"lock", toggle_lock, 0},
    {"random-palette", take_random_palette, 0},
    {"home", go_home, 0},
    {"next-palette", next_palette, 0},
    {"next-coloring", next_coloring, 0},
    {"distance", color_by_distance, 0},
    {"double-limit", scale_limit, 2},
    {"halve-limit", scale_limit, 0.5},
    {"auto-limit", scale_limit, 0},
    {"julia", toggle_julia, 0},
    {"minibrot", explorer_find_minibrot, 1},
    {"morph", explorer_find_minibrot, 0.5},
    {"unskew", unskew, 0},
    {"save", save, 0},
    {0},
};

void explorer_act(explorer *x, const char *name) {
    for (const explorer_action *action = explorer_actions; action->name; action++)
        if (!strcmp(action->name, name))
            action->run(x, action->amount);
}
