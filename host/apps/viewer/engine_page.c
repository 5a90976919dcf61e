/* The panel's page for the iteration limit, the device and the strategy. */
#include "controls.h"

#include <inttypes.h>

typedef struct {
    explorer *explorer;
    GtkWidget *mistake, *device_row, *last_frame;
} engine_page;

static void show_last_frame(void *user) {
    const engine_page *p = user;
    const frame *f = p->explorer->shown;
    if (!f || f->pass < PASS_FULL)
        return;
    g_autofree char *text =
        g_strdup_printf("%.0f ms for %u × %u pixels\nUp to %" PRIu64 " iterations\n%s",
                        1000 * f->seconds, f->width, f->height, f->max_iter, f->engine);
    set_label(p->last_frame, text);
}

static void add_device(GPtrArray *labels, GPtrArray *values, const char *label, char *value) {
    enum { LONGEST_LABEL = 22 };
    g_autofree char *valid = g_utf8_make_valid(label, -1);
    g_autofree char *start =
        g_utf8_substring(valid, 0, MIN(g_utf8_strlen(valid, -1), LONGEST_LABEL));
    g_ptr_array_add(labels, g_strconcat(start, g_str_equal(start, valid) ? "" : "…", NULL));
    g_ptr_array_add(values, value);
}

/* Not before the page is seen, as loading the drivers would delay the window. */
static void list_devices(engine_page *p) {
    if (gtk_widget_get_first_child(p->device_row))
        return;
    g_autoptr(GPtrArray) labels = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) values = g_ptr_array_new_with_free_func(g_free);
    const char *given = esc_get(p->explorer->view, "device"), *name = NULL;
    if (given && !g_str_equal(given, "auto"))
        add_device(labels, values, given, g_strdup(given));
    add_device(labels, values, "auto", g_strdup("auto"));
    for (size_t i = 0; (name = esc_device_at(p->explorer->context, i)); i++)
        add_device(labels, values, name, g_strdup_printf("%zu", i));
    add_device(labels, values, "scalar reference", g_strdup("reference"));
    g_ptr_array_add(labels, NULL);
    g_ptr_array_add(values, NULL);
    add_row(p->device_row, "Device",
            make_choice(p->explorer, "device", (const char *const *)labels->pdata,
                        (const char *const *)values->pdata));
}

static void on_wheel_step(GtkSpinButton *step, explorer *x) {
    set_wheel_step(x->settings, gtk_spin_button_get_value(step));
}

static void add_wheel_step(explorer *x, GtkWidget *page) {
    add_heading(page, "The mouse");
    GtkWidget *step =
        add_row(page, "Wheel step",
                gtk_spin_button_new_with_range(LEAST_WHEEL_STEP, MOST_WHEEL_STEP, 0.05));
    gtk_widget_set_tooltip_text(step, "How much one click of the wheel magnifies");
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(step), wheel_step(x->settings));
    g_signal_connect(step, "value-changed", G_CALLBACK(on_wheel_step), x);
}

GtkWidget *make_engine_page(viewer *v) {
    explorer *x = v->explorer;
    GtkWidget *page = make_page();
    engine_page *p = widget_state(page, sizeof *p);
    p->explorer = x;
    add_row(page, "Limit", make_option_entry(x, "max-iter", &p->mistake));
    p->mistake = add_mistake_label(page);
    GtkWidget *row = add_button_row(page);
    append(row, make_action_button("Halve", "view.halve-limit"));
    append(row, make_action_button("Double", "view.double-limit"));
    append(row, make_action_button("Auto", "view.auto-limit"));
    add_heading(page, "Where and how to compute");
    p->device_row = append(page, gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    add_row(page, "Strategy", make_option_choice(x, "strategy"));
    add_row(page, "Precision", make_option_choice(x, "precision"));
    add_wheel_step(x, page);
    add_heading(page, "The last frame");
    p->last_frame = add_note(page, "");
    g_signal_connect_swapped(page, "map", G_CALLBACK(list_devices), p);
    explorer_listen(x, CHANGED_STATUS, show_last_frame, p);
    return page;
}
