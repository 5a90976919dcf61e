/* The picture, and what the mouse and fingers do to it. */
#include "files.h"
#include "widgets.h"

#include <math.h>

enum { LEAST_BOX = 6, FRAME_WAIT_MS = 30, BUTTON_BACK = 8, BUTTON_FORWARD = 9 };
#define UNITS_A_CLICK 25.0 /* of a touchpad's scrolling */

typedef struct {
    explorer *explorer;
    GtkWidget *area, *menu;
    double complex start, last; /* of a drag or a pinch, in pixels */
    bool is_boxing;
    double pinch;
    guint frame_wait;
    bool has_waited;
} picture_area;

/* On a dense screen, one of the window's units is several pixels. */
static double complex pixel_at(const picture_area *p, double x, double y) {
    const double density = density_of(p->area);
    return floor(x * density) + 0.5 + I * (floor(y * density) + 0.5);
}

static void draw_frame(cairo_t *cairo, frame *f, motion m) {
    if (!(cabs(m.scale) > 1e-3 && cabs(m.scale) < 1e4 && cabs(m.shift) < 1e7))
        return;
    cairo_save(cairo);
    cairo_transform(cairo, &(cairo_matrix_t){creal(m.scale), cimag(m.scale), -cimag(m.scale),
                                             creal(m.scale), creal(m.shift), cimag(m.shift)});
    cairo_surface_t *surface = surface_of(f);
    cairo_set_source_surface(cairo, surface, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cairo),
                             m.scale == 1 ? CAIRO_FILTER_FAST : CAIRO_FILTER_BILINEAR);
    cairo_paint(cairo);
    cairo_surface_destroy(surface);
    cairo_restore(cairo);
}

static void draw_box(cairo_t *cairo, const picture_area *p, double density) {
    const double complex size = p->last - p->start;
    cairo_rectangle(cairo, creal(p->start), cimag(p->start), creal(size), cimag(size));
    cairo_set_source_rgb(cairo, 0, 0, 0);
    cairo_set_line_width(cairo, 3 * density);
    cairo_stroke_preserve(cairo);
    cairo_set_source_rgb(cairo, 1, 1, 1);
    cairo_set_line_width(cairo, density);
    cairo_stroke(cairo);
}

/* What the export leaves out is dimmed. */
static void draw_export_frame(cairo_t *cairo, const explorer *x, double density) {
    const double height = x->height * explorer_export_share(x, x->export_shape);
    const double width = height * x->export_shape;
    const double left = (x->width - width) / 2, top = (x->height - height) / 2;
    cairo_rectangle(cairo, 0, 0, x->width, x->height);
    cairo_rectangle(cairo, left, top, width, height);
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_set_source_rgba(cairo, 0, 0, 0, 0.65);
    cairo_fill(cairo);
    cairo_rectangle(cairo, left - density / 2, top - density / 2, width + density,
                    height + density);
    cairo_set_source_rgb(cairo, 1, 1, 1);
    cairo_set_line_width(cairo, density);
    cairo_stroke(cairo);
}

static void draw(GtkDrawingArea *area, cairo_t *cairo, G_GNUC_UNUSED int width,
                 G_GNUC_UNUSED int height, void *user) {
    const picture_area *p = user;
    const double density = density_of(GTK_WIDGET(area));
    cairo_scale(cairo, 1 / density, 1 / density);
    const explorer *x = p->explorer;
    if (x->shown)
        draw_frame(cairo, x->shown, explorer_motion(x));
    if (x->kept)
        draw_frame(cairo, x->kept, x->kept_motion);
    if (x->export_shape > 0)
        draw_export_frame(cairo, x, density);
    if (p->is_boxing)
        draw_box(cairo, p, density);
}

static gboolean end_frame_wait(void *user) {
    picture_area *p = user;
    p->frame_wait = 0;
    if (p->has_waited)
        gtk_widget_queue_draw(p->area);
    return G_SOURCE_REMOVE;
}

/* While new frames come this often, moving the old one in between would only delay them. */
static void on_view(void *user) {
    picture_area *p = user;
    p->has_waited = true;
    if (!p->frame_wait)
        gtk_widget_queue_draw(p->area);
}

static void on_frame(void *user) {
    picture_area *p = user;
    p->has_waited = false;
    g_clear_handle_id(&p->frame_wait, g_source_remove);
    p->frame_wait = g_timeout_add(FRAME_WAIT_MS, end_frame_wait, p);
    gtk_widget_queue_draw(p->area);
}

static void on_resize(picture_area *p) {
    const double density = density_of(p->area);
    const int width = gtk_widget_get_width(p->area), height = gtk_widget_get_height(p->area);
    if (width > 0 && height > 0)
        explorer_resize(p->explorer, (uint32_t)lround(width * density),
                        (uint32_t)lround(height * density));
}

/* Only the surface knows of a scale that is not whole, and only from GTK 4.12. */
static void on_realize(picture_area *p) {
    GdkSurface *surface = gtk_native_get_surface(gtk_widget_get_native(p->area));
    g_signal_connect_swapped(surface, "notify::scale", G_CALLBACK(on_resize), p);
}

static void on_motion(picture_area *p, double x, double y) {
    if (gtk_widget_get_visible(p->menu))
        return;
    p->explorer->pointer = pixel_at(p, x, y);
    p->explorer->has_pointer = true;
    explorer_notify(p->explorer, CHANGED_POINTER);
}

/* The context menu's commands are for the point where it was opened. */
static void on_leave(picture_area *p) {
    if (!gtk_widget_get_visible(p->menu))
        p->explorer->has_pointer = false;
}

static gboolean on_scroll(GtkEventControllerScroll *wheel, G_GNUC_UNUSED double across, double down,
                          picture_area *p) {
    const bool is_wheel = gtk_event_controller_scroll_get_unit(wheel) == GDK_SCROLL_UNIT_WHEEL;
    const double complex at = explorer_target(p->explorer);
    gtk_widget_grab_focus(p->area);
    explorer_move(p->explorer, at, at,
                  pow(wheel_step(p->explorer->settings), -down / (is_wheel ? 1 : UNITS_A_CLICK)),
                  0);
    return TRUE;
}

static void on_press(GtkGestureSingle *click, int presses, double x, double y, picture_area *p) {
    const guint button = gtk_gesture_single_get_current_button(click);
    gtk_widget_grab_focus(p->area);
    on_motion(p, x, y);
    if (button == GDK_BUTTON_PRIMARY && presses == 2)
        explorer_act(p->explorer, "zoom-here");
    else if (button == BUTTON_BACK || button == BUTTON_FORWARD)
        explorer_act(p->explorer, button == BUTTON_BACK ? "back" : "forward");
}

static void on_drag_begin(GtkGestureSingle *drag, double x, double y, picture_area *p) {
    const GdkModifierType keys =
        gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(drag));
    p->start = p->last = pixel_at(p, x, y);
    p->is_boxing = gtk_gesture_single_get_current_button(drag) == GDK_BUTTON_SECONDARY ||
                   keys & GDK_SHIFT_MASK;
}

static void on_drag(GtkGestureDrag *drag, double across, double down, picture_area *p) {
    double x = 0, y = 0;
    gtk_gesture_drag_get_start_point(drag, &x, &y);
    const double complex from = p->last;
    p->last = pixel_at(p, x + across, y + down);
    if (p->is_boxing)
        gtk_widget_queue_draw(p->area);
    else if (p->last != from && p->pinch == 0)
        explorer_move(p->explorer, from, p->last, 1, 0);
}

static void on_drag_end(GtkGestureSingle *drag, G_GNUC_UNUSED double across,
                        G_GNUC_UNUSED double down, picture_area *p) {
    const double density = density_of(p->area);
    if (!p->is_boxing)
        return;
    p->is_boxing = false;
    gtk_widget_queue_draw(p->area);
    if (cabs(p->last - p->start) >= LEAST_BOX * density) {
        explorer_zoom_to_box(p->explorer, p->start, p->last);
    } else if (gtk_gesture_single_get_current_button(drag) == GDK_BUTTON_SECONDARY) {
        const GdkRectangle at = {(int)(creal(p->last) / density), (int)(cimag(p->last) / density),
                                 1, 1};
        gtk_popover_set_pointing_to(GTK_POPOVER(p->menu), &at);
        gtk_popover_popup(GTK_POPOVER(p->menu));
    }
}

static double complex centre_of(GtkGesture *fingers, const picture_area *p) {
    double x = 0, y = 0;
    gtk_gesture_get_bounding_box_center(fingers, &x, &y);
    return pixel_at(p, x, y);
}

static void on_pinch_begin(GtkGesture *fingers, G_GNUC_UNUSED GdkEventSequence *touch,
                           picture_area *p) {
    p->pinch = 1;
    p->last = centre_of(fingers, p);
}

static void on_pinch(GtkGesture *fingers, double scale, picture_area *p) {
    const double complex from = p->last;
    p->last = centre_of(fingers, p);
    explorer_move(p->explorer, from, p->last, scale / p->pinch, 0);
    p->pinch = scale;
}

static void on_pinch_end(picture_area *p) {
    p->pinch = 0;
}

static void on_destroy(picture_area *p) {
    g_clear_handle_id(&p->frame_wait, g_source_remove);
    gtk_widget_unparent(p->menu);
}

static void *attach(const picture_area *p, void *controller) {
    gtk_widget_add_controller(p->area, controller);
    return controller;
}

static void add_input(picture_area *p) {
    GtkEventController *pointer = attach(p, gtk_event_controller_motion_new());
    g_signal_connect_swapped(pointer, "enter", G_CALLBACK(on_motion), p);
    g_signal_connect_swapped(pointer, "motion", G_CALLBACK(on_motion), p);
    g_signal_connect_swapped(pointer, "leave", G_CALLBACK(on_leave), p);
    GtkEventController *wheel =
        attach(p, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL));
    g_signal_connect(wheel, "scroll", G_CALLBACK(on_scroll), p);
    GtkGestureSingle *click = attach(p, gtk_gesture_click_new());
    gtk_gesture_single_set_button(click, 0);
    g_signal_connect(click, "pressed", G_CALLBACK(on_press), p);
    GtkGestureSingle *drag = attach(p, gtk_gesture_drag_new());
    gtk_gesture_single_set_button(drag, 0);
    g_signal_connect(drag, "drag-begin", G_CALLBACK(on_drag_begin), p);
    g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag), p);
    g_signal_connect(drag, "drag-end", G_CALLBACK(on_drag_end), p);
    GtkGesture *fingers = attach(p, gtk_gesture_zoom_new());
    g_signal_connect(fingers, "begin", G_CALLBACK(on_pinch_begin), p);
    g_signal_connect(fingers, "scale-changed", G_CALLBACK(on_pinch), p);
    g_signal_connect_swapped(fingers, "end", G_CALLBACK(on_pinch_end), p);
}

GtkWidget *make_picture(viewer *v) {
    GtkWidget *area = gtk_drawing_area_new();
    picture_area *p = widget_state(area, sizeof *p);
    g_autoptr(GMenuModel) menu = make_context_menu();
    *p = (picture_area){.explorer = v->explorer, area, gtk_popover_menu_new_from_model(menu)};
    gtk_widget_set_parent(p->menu, area);
    gtk_widget_set_halign(p->menu, GTK_ALIGN_START);
    gtk_popover_set_has_arrow(GTK_POPOVER(p->menu), FALSE);
    gtk_widget_set_hexpand(area, TRUE);
    gtk_widget_set_focusable(area, TRUE);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, p, NULL);
    g_signal_connect_swapped(area, "resize", G_CALLBACK(on_resize), p);
    g_signal_connect_swapped(area, "notify::scale-factor", G_CALLBACK(on_resize), p);
    g_signal_connect_swapped(area, "realize", G_CALLBACK(on_realize), p);
    g_signal_connect_swapped(area, "destroy", G_CALLBACK(on_destroy), p);
    add_input(p);
    explorer_listen(v->explorer, CHANGED_VIEW, on_view, p);
    explorer_listen(v->explorer, CHANGED_FRAME, on_frame, p);
    return area;
}
