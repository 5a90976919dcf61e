#include "explorer.h"

#include "wording.h"

#include <math.h>

enum { TEXT_INTERVAL_MS = 200 };
#define NO_MOTION ((motion){1, 0})

typedef struct {
    change wanted;
    void (*call)(void *user);
    void *user;
} listening;

void explorer_listen(explorer *x, change wanted, void (*listener)(void *user), void *user) {
    g_array_append_vals(x->listeners, &(listening){wanted, listener, user}, 1);
}

static void call_listeners(explorer *x, change what) {
    for (uint32_t i = 0; i < x->listeners->len && !x->is_closing; i++) {
        const listening l = g_array_index(x->listeners, listening, i);
        if (l.wanted & what)
            l.call(l.user);
    }
}

static gboolean call_postponed(void *user) {
    explorer *x = user;
    const change what = x->postponed;
    /* Tasks are asked for their progress, so the timer runs on while there are any. */
    x->postponed = x->tasks->len ? CHANGED_STATUS : 0;
    if (!x->postponed)
        x->timer = 0;
    const bool goes_on = x->timer != 0;
    call_listeners(x, what);
    return goes_on;
}

void explorer_notify(explorer *x, change what) {
    const change slow = CHANGED_OPTIONS | CHANGED_STATUS;
    x->postponed |= what & slow;
    if (x->postponed && !x->timer)
        x->timer = g_timeout_add(TEXT_INTERVAL_MS, call_postponed, x);
    call_listeners(x, what & ~slow);
}

void explorer_say(explorer *x, const char *message, bool is_error) {
    g_autofree char *worded = message ? in_viewer_words(message) : NULL;
    if (!g_strcmp0(worded, x->message))
        return;
    g_free(x->message);
    x->message = g_steal_pointer(&worded);
    x->is_error = is_error;
    explorer_notify(x, CHANGED_MESSAGE);
}

static void request_frame(explorer *x, motion moved, bool may_compile) {
    if (!x->width)
        return;
    x->awaits_kernel = false;
    x->serial = painter_request(x->painter, x->view, may_compile || !x->builder);
    g_array_append_vals(x->motions, &moved, 1);
}

static void on_build_end(void *user, const char *built) {
    explorer *x = user;
    g_autofree char *command = view_command(x->view, NULL);
    /* If this very view still lacks its kernel, then the cache is of no help. */
    if (x->awaits_kernel)
        request_frame(x, NO_MOTION, g_str_equal(command, built));
}

const frame *explorer_present_frame(const explorer *x) {
    return x->shown && x->shown->serial == x->serial ? x->shown : NULL;
}

/* A lock takes what it lacks from the first whole frame, as after a change of colouring. */
static void complete_lock(explorer *x) {
    const frame *f = explorer_present_frame(x);
    if (!f || f->pass < PASS_FULL || !view_is_on(x->view, "lock-colors") ||
        !g_strcmp0(f->mapping, esc_get(x->view, "color-mapping")))
        return;
    esc_set(x->context, x->view, "color-mapping", f->mapping);
    history_add(&x->history, view_command(x->view, NULL), STEP_NONE);
}

static bool outdoes_kept_frame(const explorer *x, const frame *f) {
    const bool is_much_enlarged = cabs(x->kept_motion.scale) > 1.5;
    return f->serial == x->serial && f->pass >= (is_much_enlarged ? PASS_FULL : x->kept->pass);
}

static void take_frame(explorer *x, frame *f) {
    const uint64_t later = x->serial - f->serial;
    g_array_remove_range(x->motions, 0, x->motions->len - (guint)later);
    frame_release(x->shown);
    x->shown = f;
    if (x->kept && outdoes_kept_frame(x, f))
        g_clear_pointer(&x->kept, frame_release);
    complete_lock(x);
    if (x->builder)
        builder_look_ahead(x->builder, x->context, x->view);
    explorer_notify(x, CHANGED_FRAME);
}

static void take_news(void *user, news *latest) {
    explorer *x = user;
    x->progress = latest->progress;
    if (latest->unbuilt && x->builder) {
        x->awaits_kernel = true;
        builder_hurry(x->builder, latest->unbuilt);
    }
    if (latest->frame)
        take_frame(x, latest->frame);
    if (latest->message)
        explorer_say(x, latest->message, latest->is_error);
    g_free(latest->unbuilt);
    g_free(latest->message);
    explorer_notify(x, CHANGED_STATUS);
}

static void take_view(explorer *x, esc_options *view, step_kind kind, motion moved) {
    if (view != x->view)
        view_free(x->view);
    x->view = view;
    g_clear_pointer(&x->kept, frame_release);
    if (kind == STEP_SMALL || kind == STEP_JUMP)
        explorer_cancel_tasks(x, TASK_SEARCH);
    if (x->is_error)
        explorer_say(x, NULL, false);
    history_add(&x->history, view_command(view, NULL), kind);
    request_frame(x, moved, false);
    explorer_notify(x, CHANGED_VIEW | CHANGED_OPTIONS | CHANGED_STATUS);
}

const char *explorer_try_view(explorer *x, esc_options *view, step_kind kind) {
    if (x->width)
        view_set_size(x->context, view, x->width, x->height);
    if (view_resolve(x->context, view) != ESC_OK) {
        view_free(view);
        return esc_error(x->context);
    }
    take_view(x, view, kind, NO_MOTION);
    return NULL;
}

static const char *change_option(explorer *x, const char *name, const char *value, step_kind kind) {
    static const char *const of_light[] = {"slopes",  "light", "light-angle", "light-height",
                                           "ambient", "gloss", NULL};
    g_autoptr(esc_options) view = view_copy(x->view);
    const frame *f = explorer_present_frame(x);
    if (g_strv_contains(of_light, name))
        view_pin_relief(x->context, view);
    if (g_str_equal(name, "lock-colors") && f)
        esc_set(x->context, view, "color-mapping", f->mapping);
    esc_status status = esc_set(x->context, view, name, value);
    const bool is_of_look = g_str_equal(find_option_info(name)->group, "Look");
    /* This reads a palette's file, and finds whatever is wrong with the rest of the look. */
    if (status == ESC_OK && is_of_look)
        status = esc_load_palette(x->context, view, esc_get(view, "palette"));
    if (status != ESC_OK)
        return esc_error(x->context);
    if (x->adjusted != find_option_info(name))
        history_end_step(&x->history);
    x->adjusted = find_option_info(name);
    x->has_edited_look |= is_of_look;
    return explorer_try_view(x, g_steal_pointer(&view), kind);
}

const char *explorer_try_option(explorer *x, const char *name, const char *value) {
    return change_option(x, name, value, STEP_EDIT);
}

const char *explorer_adjust_option(explorer *x, const char *name, const char *value) {
    return change_option(x, name, value, STEP_ADJUST);
}

bool explorer_go_to(explorer *x, esc_options *view, step_kind kind) {
    view_copy_option(x->context, view, x->view, "device");
    view_copy_option(x->context, view, x->view, "strategy");
    const char *mistake = explorer_try_view(x, view, kind);
    if (mistake)
        explorer_say(x, mistake, true);
    return !mistake;
}

/* NULL if it cannot be read, which is then said. */
static esc_options *view_of_command(explorer *x, const char *command) {
    g_autoptr(esc_options) view = view_new();
    g_autofree char *mistake = view_read_command(x->context, view, command);
    if (mistake)
        explorer_say(x, mistake, true);
    return mistake ? NULL : g_steal_pointer(&view);
}

bool explorer_go_to_command(explorer *x, const char *command) {
    esc_options *view = view_of_command(x, command);
    const bool has_gone = view && explorer_go_to(x, view, STEP_JUMP);
    x->has_edited_look &= !has_gone;
    return has_gone;
}

void explorer_return_to(explorer *x, const char *command, step_kind kind) {
    esc_options *view = view_of_command(x, command);
    if (!view)
        return;
    x->has_edited_look &= g_str_equal(esc_get(view, "formula"), esc_get(x->view, "formula"));
    g_autofree char *as_left = view_command(view, NULL);
    const esc_option_info *option = NULL;
    for (size_t i = 0; x->has_edited_look && (option = esc_option_at(i)); i++)
        if (g_str_equal(option->group, "Look"))
            view_copy_option(x->context, view, x->view, option->name);
    /* An undo can then bring back the look that the place had. */
    g_autofree char *as_edited = view_command(view, NULL);
    if (kind == STEP_NONE && !g_str_equal(as_left, as_edited))
        history_repeat(&x->history);
    explorer_go_to(x, view, kind);
}

void explorer_move(explorer *x, double complex from, double complex to, double zoom,
                   double degrees) {
    const esc_move move = {creal(from), cimag(from), creal(to), cimag(to), zoom, degrees};
    if (esc_navigate(x->context, x->view, &move) != ESC_OK) {
        explorer_say(x, esc_error(x->context), true);
        return;
    }
    const double turn = (view_is_on(x->view, "flip") ? -degrees : degrees) * G_PI / 180;
    const double complex scale = zoom * cexp(I * turn);
    take_view(x, x->view, STEP_SMALL, (motion){scale, to - scale * from});
}

double complex explorer_middle(const explorer *x) {
    return x->width / 2.0 + I * (x->height / 2.0);
}

double complex explorer_target(const explorer *x) {
    return x->has_pointer ? x->pointer : explorer_middle(x);
}

static motion followed_by(motion first, motion next) {
    return (motion){next.scale * first.scale, next.scale * first.shift + next.shift};
}

void explorer_resize(explorer *x, uint32_t width, uint32_t height) {
    if ((width == x->width && height == x->height) ||
        view_set_size(x->context, x->view, width, height) != ESC_OK)
        return;
    const double complex old_middle = explorer_middle(x);
    const double scale = x->height ? (double)height / x->height : 1;
    x->width = width;
    x->height = height;
    const motion moved = {scale, explorer_middle(x) - scale * old_middle};
    frame *kept = g_steal_pointer(&x->kept);
    if (!kept && explorer_present_frame(x) && x->shown->pass >= PASS_FULL) {
        kept = frame_acquire(x->shown);
        x->kept_motion = NO_MOTION;
    }
    take_view(x, x->view, STEP_NONE, moved);
    x->kept = kept;
    x->kept_motion = followed_by(x->kept_motion, moved);
}

motion explorer_motion(const explorer *x) {
    motion all = {x->shown && x->shown->pass == PASS_DRAFT ? 2 : 1, 0};
    for (uint32_t i = 0; i < x->motions->len; i++)
        all = followed_by(all, g_array_index(x->motions, motion, i));
    return all;
}

bool explorer_is_finished(const explorer *x) {
    return explorer_present_frame(x) && x->shown->pass == PASS_FINAL;
}

static void on_task_end(void *owner, task *t) {
    explorer *x = owner;
    g_ptr_array_remove(x->tasks, t);
    if (x->is_closing && t->spec.kind == TASK_SAVE && t->status != ESC_OK)
        g_printerr("escapade: %s\n", t->message);
    if (x->is_closing)
        return;
    if (t->status == ESC_OK && t->spec.on_success)
        t->spec.on_success(t);
    if (t->spec.kind != TASK_QUIET && t->status != ESC_ERROR_CANCELLED && t->message)
        explorer_say(x, t->message, t->status != ESC_OK);
    explorer_notify(x, CHANGED_TASKS);
}

task *explorer_start_task(explorer *x, const task_spec *spec) {
    task *t = task_start(spec, on_task_end, x);
    g_ptr_array_add(x->tasks, t);
    explorer_notify(x, CHANGED_TASKS | CHANGED_STATUS);
    return t;
}

bool explorer_has_task(const explorer *x, task_kind kind) {
    for (uint32_t i = 0; i < x->tasks->len; i++)
        if (((const task *)x->tasks->pdata[i])->spec.kind == kind)
            return true;
    return false;
}

void explorer_cancel_tasks(explorer *x, task_kind kind) {
    for (uint32_t i = 0; i < x->tasks->len; i++)
        if (((const task *)x->tasks->pdata[i])->spec.kind == kind)
            task_cancel(x->tasks->pdata[i]);
}

static void on_log(void *user, esc_log_level level, const char *text) {
    if (level == ESC_LOG_WARNING)
        explorer_say(user, text, false);
}

static bool resume(explorer *x) {
    g_autoptr(esc_options) last = view_new();
    g_autofree char *mistake = view_read_command(x->context, last, history_present(&x->history));
    const esc_option_info *option = NULL;
    for (size_t i = 0; (option = esc_option_at(i)); i++)
        if (!g_str_equal(option->group, "View") && esc_is_set(x->view, option->name))
            view_copy_option(x->context, last, x->view, option->name);
    return !mistake && explorer_go_to(x, g_steal_pointer(&last), STEP_NONE);
}

explorer *explorer_open(esc_options *view, bool resumes, const char *builder_program) {
    explorer *x = g_new0(explorer, 1);
    *x = (explorer){
        esc_context_create(), view, .motions = g_array_new(FALSE, FALSE, sizeof(motion)),
        .tasks = g_ptr_array_new(), .listeners = g_array_new(FALSE, FALSE, sizeof(listening))};
    if (!x->context)
        g_error("out of memory");
    esc_on_log(x->context, on_log, x);
    x->painter = painter_start(take_news, x);
    x->builder = builder_program ? builder_start(builder_program, on_build_end, x) : NULL;
    x->settings = settings_open();
    x->message = history_open(&x->history);
    if (resumes && history_present(&x->history) && resume(x))
        return x;
    view_resolve(x->context, x->view);
    history_add(&x->history, view_command(x->view, NULL), STEP_JUMP);
    return x;
}

void explorer_close(explorer *x) {
    x->is_closing = true;
    history_close(&x->history);
    painter_stop(x->painter);
    if (x->builder)
        builder_stop(x->builder);
    explorer_cancel_tasks(x, TASK_QUIET);
    explorer_cancel_tasks(x, TASK_SEARCH);
    explorer_cancel_tasks(x, TASK_EXPORT);
    while (x->tasks->len)
        g_main_context_iteration(NULL, TRUE);
    g_clear_handle_id(&x->timer, g_source_remove);
    g_ptr_array_unref(x->tasks);
    g_array_unref(x->motions);
    g_array_unref(x->listeners);
    frame_release(x->shown);
    frame_release(x->kept);
    g_key_file_unref(x->settings);
    g_free(x->offered_path);
    g_strfreev(x->offered_entries);
    g_free(x->message);
    g_free(x->before_julia);
    view_free(x->view);
    esc_context_destroy(&x->context);
    g_free(x);
}
