/* What floats at the foot of the picture: the message, each task's progress, and the status line.
 */
#include "widgets.h"

#include <inttypes.h>
#include <string.h>

enum { MESSAGE_SECONDS = 6 };

typedef struct {
    explorer *explorer;
    GtkWidget *message, *tasks, *line;
    guint message_timer;
} status;

typedef struct {
    task *task;
    GtkWidget *bar, *time_left;
} task_row;

static GtkWidget *floating(GtkWidget *widget) {
    gtk_widget_add_css_class(widget, "floating");
    gtk_widget_set_halign(widget, GTK_ALIGN_START);
    return widget;
}

static gboolean expire_message(void *user) {
    status *s = user;
    s->message_timer = 0;
    explorer_say(s->explorer, NULL, false);
    return G_SOURCE_REMOVE;
}

/* An error stays until the view changes, or until Escape is pressed. */
static void show_message(void *user) {
    status *s = user;
    const explorer *x = s->explorer;
    set_label(s->message, x->message ? x->message : "");
    gtk_widget_set_visible(s->message, x->message != NULL);
    gtk_widget_set_css_classes(s->message,
                               (const char *[]){"floating", x->is_error ? "error" : NULL, NULL});
    g_clear_handle_id(&s->message_timer, g_source_remove);
    if (x->message && !x->is_error)
        s->message_timer = g_timeout_add_seconds(MESSAGE_SECONDS, expire_message, s);
}

static void list_tasks(void *user) {
    const status *s = user;
    for (GtkWidget *row; (row = gtk_widget_get_first_child(s->tasks));)
        gtk_box_remove(GTK_BOX(s->tasks), row);
    for (uint32_t i = 0; i < s->explorer->tasks->len; i++) {
        task *t = s->explorer->tasks->pdata[i];
        if (t->spec.kind == TASK_QUIET)
            continue;
        GtkWidget *row = append(s->tasks, floating(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 10)));
        append(row, gtk_label_new(t->spec.title));
        task_row *state = widget_state(row, sizeof *state);
        *state = (task_row){t, append(row, gtk_progress_bar_new()), NULL};
        state->time_left = append(row, gtk_label_new(""));
        gtk_widget_set_valign(state->bar, GTK_ALIGN_CENTER);
        append(row, make_button("Cancel", G_CALLBACK(task_cancel), t));
    }
    gtk_widget_set_visible(s->tasks, gtk_widget_get_first_child(s->tasks) != NULL);
}

static char *describe_time_left(double seconds) {
    const double minutes = seconds / 60;
    if (seconds < 1)
        return g_strdup("");
    if (seconds < 100)
        return g_strdup_printf("%.0f s left", seconds);
    return minutes < 100 ? g_strdup_printf("%.0f min left", minutes)
                         : g_strdup_printf("%.1f hours left", minutes / 60);
}

static void show_task_progress(const status *s) {
    for (GtkWidget *row = gtk_widget_get_first_child(s->tasks); row;
         row = gtk_widget_get_next_sibling(row)) {
        const task_row *state = g_object_get_data(G_OBJECT(row), "state");
        const progress now = task_progress(state->task);
        g_autofree char *time_left = describe_time_left(now.seconds_left);
        set_label(state->time_left, time_left);
        if (now.fraction > 0)
            gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(state->bar), now.fraction);
        else
            gtk_progress_bar_pulse(GTK_PROGRESS_BAR(state->bar));
    }
}

/* A radius may be far below any double, so it is shortened as text. */
static void append_radius(GString *text, const char *radius) {
    const size_t digits = strcspn(radius, "eE"), zeros = strspn(radius, "0.");
    const size_t kept = MIN(digits, MAX(strcspn(radius, ".eE"), zeros + 4));
    g_string_append_printf(text, "Radius %.*s%s", (int)kept, radius, radius + digits);
}

static void show_status(void *user) {
    const status *s = user;
    const explorer *x = s->explorer;
    g_autoptr(GString) text = g_string_new("");
    append_radius(text, esc_get(x->view, "radius"));
    if (x->shown)
        g_string_append_printf(text, " · %" PRIu64 " iterations", x->shown->max_iter);
    if (view_is_on(x->view, "lock-colors"))
        g_string_append(text, " · colours locked");
    if (x->awaits_kernel)
        g_string_append(text, " · compiling a kernel");
    else if (x->progress.stage[0])
        g_string_append_printf(text, " · %s", x->progress.stage);
    if (!x->awaits_kernel && x->progress.fraction >= 0.01)
        g_string_append_printf(text, " %.0f%%", 100 * x->progress.fraction);
    set_label(s->line, text->str);
    show_task_progress(s);
}

static void on_destroy(status *s) {
    g_clear_handle_id(&s->message_timer, g_source_remove);
}

GtkWidget *make_status(viewer *v) {
    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    status *s = widget_state(column, sizeof *s);
    s->explorer = v->explorer;
    s->message = append(column, floating(gtk_label_new("")));
    s->tasks = append(column, gtk_box_new(GTK_ORIENTATION_VERTICAL, 6));
    s->line = v->status = append(column, floating(gtk_label_new("")));
    gtk_label_set_wrap(GTK_LABEL(s->message), TRUE);
    gtk_label_set_wrap_mode(GTK_LABEL(s->message), PANGO_WRAP_WORD_CHAR);
    gtk_label_set_max_width_chars(GTK_LABEL(s->message), 80);
    gtk_label_set_xalign(GTK_LABEL(s->message), 0);
    gtk_label_set_ellipsize(GTK_LABEL(s->line), PANGO_ELLIPSIZE_END);
    gtk_widget_add_css_class(column, "statuses");
    gtk_widget_set_halign(column, GTK_ALIGN_START);
    gtk_widget_set_valign(column, GTK_ALIGN_END);
    g_signal_connect_swapped(column, "destroy", G_CALLBACK(on_destroy), s);
    explorer_listen(v->explorer, CHANGED_MESSAGE, show_message, s);
    explorer_listen(v->explorer, CHANGED_TASKS, list_tasks, s);
    explorer_listen(v->explorer, CHANGED_STATUS, show_status, s);
    show_message(s);
    list_tasks(s);
    show_status(s);
    return column;
}
