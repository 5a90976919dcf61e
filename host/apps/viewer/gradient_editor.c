/* The palette as a bar with stops. A click adds one, and a drag moves one. */
#include "gradient.h"
#include "widgets.h"

#include <math.h>

enum { BAR_HEIGHT = 26, HANDLE_RADIUS = 7, HEIGHT = BAR_HEIGHT + 2 * HANDLE_RADIUS + 4 };

typedef struct {
    explorer *explorer;
    GtkWidget *bar, *sample, *picker, *cyclic;
    gradient gradient;
    uint32_t chosen;
    char *palette; /* that the gradient stands for */
    bool is_following;
} editor;

static void remember_palette(editor *e) {
    e->palette = g_strdup(esc_get(e->explorer->view, "palette"));
    g_object_set_data_full(G_OBJECT(e->bar), "palette", e->palette, g_free);
}

static void show_gradient(editor *e) {
    e->chosen = MIN(e->chosen, e->gradient.count - 1);
    e->is_following = true;
    gtk_check_button_set_active(GTK_CHECK_BUTTON(e->cyclic), e->gradient.is_cyclic);
    e->is_following = false;
    gtk_widget_queue_draw(e->bar);
    gtk_widget_queue_draw(e->sample);
}

static void follow_view(void *user) {
    editor *e = user;
    explorer *x = e->explorer;
    if (!g_strcmp0(e->palette, esc_get(x->view, "palette")) ||
        gradient_fit(x->context, x->view, &e->gradient) != ESC_OK)
        return;
    remember_palette(e);
    show_gradient(e);
}

static void apply(editor *e) {
    g_autofree char *text = gradient_text(&e->gradient);
    const char *mistake = explorer_adjust_option(e->explorer, "palette", text);
    if (mistake)
        explorer_say(e->explorer, mistake, true);
    remember_palette(e);
    show_gradient(e);
}

static double bar_length(const editor *e) {
    return gtk_widget_get_width(e->bar) - 2 * (HANDLE_RADIUS + 1);
}

static double position_at(const editor *e, double x) {
    return (x - HANDLE_RADIUS - 1) / bar_length(e);
}

static void draw_handle(cairo_t *cairo, const editor *e, uint32_t index) {
    const gradient_stop *stop = &e->gradient.stops[index];
    const bool is_chosen = index == e->chosen;
    cairo_arc(cairo, HANDLE_RADIUS + 1 + stop->position * bar_length(e),
              BAR_HEIGHT + HANDLE_RADIUS + 2, is_chosen ? HANDLE_RADIUS : HANDLE_RADIUS - 2, 0,
              2 * G_PI);
    cairo_set_source_rgb(cairo, stop->rgb[0], stop->rgb[1], stop->rgb[2]);
    cairo_fill_preserve(cairo);
    cairo_set_source_rgba(cairo, 1, 1, 1, is_chosen ? 1 : 0.6);
    cairo_set_line_width(cairo, is_chosen ? 2 : 1);
    cairo_stroke(cairo);
}

static void draw(G_GNUC_UNUSED GtkDrawingArea *area, cairo_t *cairo, int width,
                 G_GNUC_UNUSED int height, void *user) {
    const editor *e = user;
    for (int x = HANDLE_RADIUS + 1; x < width - HANDLE_RADIUS - 1; x++) {
        const gradient_stop here = gradient_at(&e->gradient, position_at(e, x + 0.5));
        cairo_set_source_rgb(cairo, here.rgb[0], here.rgb[1], here.rgb[2]);
        cairo_rectangle(cairo, x, 0, 1, BAR_HEIGHT);
        cairo_fill(cairo);
    }
    for (uint32_t i = 0; i < e->gradient.count; i++)
        draw_handle(cairo, e, i);
    draw_handle(cairo, e, e->chosen);
}

static void on_press(editor *e, double x, double y) {
    const double position = position_at(e, x);
    history_end_step(&e->explorer->history);
    return_keys(e->bar);
    const gradient_stop *stops = e->gradient.stops;
    for (uint32_t i = 0; i < e->gradient.count; i++)
        if (fabs(stops[i].position - position) < fabs(stops[e->chosen].position - position))
            e->chosen = i;
    const bool is_on_handle =
        y > BAR_HEIGHT &&
        fabs(stops[e->chosen].position - position) * bar_length(e) <= HANDLE_RADIUS;
    if (!is_on_handle && e->gradient.count < MOST_STOPS) {
        e->chosen = gradient_add(&e->gradient, position);
        apply(e);
    }
    show_gradient(e);
}

static void on_drag(GtkGestureDrag *drag, double across, G_GNUC_UNUSED double down, editor *e) {
    double x = 0;
    gtk_gesture_drag_get_start_point(drag, &x, NULL);
    e->chosen = gradient_move(&e->gradient, e->chosen, position_at(e, x + across));
    apply(e);
}

static void draw_sample(G_GNUC_UNUSED GtkDrawingArea *area, cairo_t *cairo, G_GNUC_UNUSED int width,
                        G_GNUC_UNUSED int height, void *user) {
    const editor *e = user;
    const double *rgb = e->gradient.stops[e->chosen].rgb;
    cairo_set_source_rgb(cairo, rgb[0], rgb[1], rgb[2]);
    cairo_paint(cairo);
}

static void on_picker_shown(editor *e) {
    const double *rgb = e->gradient.stops[e->chosen].rgb;
    history_end_step(&e->explorer->history);
    e->is_following = true;
    gtk_color_chooser_set_rgba(GTK_COLOR_CHOOSER(e->picker),
                               &(GdkRGBA){(float)rgb[0], (float)rgb[1], (float)rgb[2], 1});
    g_object_set(e->picker, "show-editor", TRUE, NULL);
    e->is_following = false;
}

static void on_color(editor *e) {
    GdkRGBA color;
    if (e->is_following)
        return;
    gtk_color_chooser_get_rgba(GTK_COLOR_CHOOSER(e->picker), &color);
    gradient_stop *stop = &e->gradient.stops[e->chosen];
    *stop = (gradient_stop){stop->position, {color.red, color.green, color.blue}};
    apply(e);
}

/* In a popover over the panel, which leaves the picture in sight. */
static GtkWidget *make_picker(editor *e) {
    GtkWidget *button = gtk_menu_button_new(), *popover = gtk_popover_new();
    e->sample = gtk_drawing_area_new();
    e->picker = gtk_color_chooser_widget_new();
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(e->sample), draw_sample, e, NULL);
    g_object_set(e->sample, "content-width", 72, "content-height", 18, "valign", GTK_ALIGN_CENTER,
                 "hexpand", TRUE, NULL);
    g_object_set(e->picker, "show-editor", TRUE, "use-alpha", FALSE, NULL);
    gtk_popover_set_child(GTK_POPOVER(popover), e->picker);
    g_object_set(button, "child", e->sample, "popover", popover, "tooltip-text",
                 "Change the chosen colour", NULL);
    g_signal_connect_swapped(popover, "show", G_CALLBACK(on_picker_shown), e);
    g_signal_connect_swapped(popover, "closed", G_CALLBACK(return_keys), button);
    g_signal_connect_swapped(e->picker, "notify::rgba", G_CALLBACK(on_color), e);
    return button;
}

static void on_remove(editor *e) {
    history_end_step(&e->explorer->history);
    gradient_remove(&e->gradient, e->chosen);
    apply(e);
}

static void on_cyclic(editor *e) {
    if (e->is_following)
        return;
    history_end_step(&e->explorer->history);
    e->gradient.is_cyclic = gtk_check_button_get_active(GTK_CHECK_BUTTON(e->cyclic));
    apply(e);
}

GtkWidget *make_gradient_editor(explorer *x) {
    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 4);
    editor *e = widget_state(column, sizeof *e);
    *e = (editor){x, append(column, gtk_drawing_area_new()), .gradient.count = 1};
    gtk_drawing_area_set_content_height(GTK_DRAWING_AREA(e->bar), HEIGHT);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(e->bar), draw, e, NULL);
    gtk_widget_set_tooltip_text(e->bar,
                                "Click the bar to add a colour, and drag a dot to move one");
    GtkGesture *drag = gtk_gesture_drag_new();
    g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_press), e);
    g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag), e);
    gtk_widget_add_controller(e->bar, GTK_EVENT_CONTROLLER(drag));

    GtkWidget *row = add_button_row(column);
    append(row, make_picker(e));
    append(row, make_button("Remove", G_CALLBACK(on_remove), e));
    e->cyclic = append(row, gtk_check_button_new_with_label("Cyclic"));
    gtk_widget_set_focus_on_click(e->cyclic, FALSE);
    g_signal_connect_swapped(e->cyclic, "toggled", G_CALLBACK(on_cyclic), e);
    explorer_listen(x, CHANGED_OPTIONS, follow_view, e);
    follow_view(e);
    return column;
}
