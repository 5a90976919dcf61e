/* The panel's page for the formula, with a preview of the Julia set under the pointer. */
#include "controls.h"

#include <string.h>

enum { PREVIEW_HEIGHT = 180, ENTRY_COUNT = 4 };

static const struct {
    const char *option, *label, *example;
} entry_rows[ENTRY_COUNT] = {{"formula", "Formula", ""},
                             {"param", "Parameters", "a=0.5+0.1i,b=2"},
                             {"start", "Start", "0"},
                             {"converge", "Converge", "0"}};

typedef struct {
    viewer *viewer;
    GtkWidget *names, *entries[ENTRY_COUNT], *power, *mistake;
    GtkWidget *constant, *constant_mistake, *preview, *julia_button;
    char **choices; /* The last one stands for a typed formula. */
    bool is_following;
    view_painter *painter; /* of the preview, once it has been seen */
    frame *julia;
} formula_page;

static const char *typed(const formula_page *p, size_t row) {
    return gtk_editable_get_text(GTK_EDITABLE(p->entries[row]));
}

static guint choice_of(const formula_page *p, const char *formula) {
    guint index = 0;
    while (p->choices[index + 1] && strcmp(p->choices[index], formula) != 0)
        index++;
    return index;
}

static void show_formula(void *user) {
    formula_page *p = user;
    const esc_options *view = p->viewer->explorer->view;
    const guint choice = choice_of(p, esc_get(view, "formula"));
    p->is_following = true;
    gtk_drop_down_set_selected(GTK_DROP_DOWN(p->names), choice);
    gtk_spin_button_set_value(GTK_SPIN_BUTTON(p->power), view_number(view, "power"));
    gtk_widget_set_sensitive(p->power, p->choices[choice + 1] != NULL);
    bool is_typing = false;
    for (size_t row = 0; row < ENTRY_COUNT; row++)
        is_typing |= has_focus_within(p->entries[row]);
    for (size_t row = 0; row < ENTRY_COUNT && !is_typing; row++) {
        const char *option = entry_rows[row].option;
        const char *value = esc_get(view, option) ? esc_get(view, option) : "";
        if (strcmp(typed(p, row), value) != 0) {
            gtk_editable_set_text(GTK_EDITABLE(p->entries[row]), value);
            show_mistake(p->mistake, NULL);
        }
    }
    const char *constant = esc_is_set(view, "julia") ? esc_get(view, "julia") : "";
    if (!has_focus_within(p->constant) &&
        strcmp(gtk_editable_get_text(GTK_EDITABLE(p->constant)), constant) != 0) {
        gtk_editable_set_text(GTK_EDITABLE(p->constant), constant);
        show_mistake(p->constant_mistake, NULL);
    }
    p->is_following = false;
    gtk_button_set_label(GTK_BUTTON(p->julia_button), esc_is_set(view, "julia")
                                                          ? "Leave the Julia set"
                                                          : "Go to the centre's Julia set");
}

static bool try_formula(const formula_page *p, const formula_entries *entries, bool applies) {
    if (p->is_following)
        return false;
    const char *mistake = explorer_try_formula(p->viewer->explorer, entries, applies);
    show_mistake(p->mistake, mistake);
    return !mistake;
}

/* Another name brings its own settings. */
static bool try_entries(const formula_page *p, const char *formula, bool applies) {
    const bool is_named = p->choices[choice_of(p, formula) + 1] != NULL;
    if (is_named && strcmp(formula, esc_get(p->viewer->explorer->view, "formula")) != 0)
        return try_formula(p, &(formula_entries){.formula = formula}, applies);
    g_autofree char *power =
        g_strdup_printf("%d", gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(p->power)));
    const formula_entries entries = {
        formula, {is_named ? power : NULL, typed(p, 1), typed(p, 2), typed(p, 3)}};
    return try_formula(p, &entries, applies);
}

static void on_typing(formula_page *p) {
    try_entries(p, typed(p, 0), false);
}

static void on_enter(formula_page *p) {
    if (!try_entries(p, typed(p, 0), true))
        return;
    gtk_widget_grab_focus(p->viewer->picture);
    show_formula(p);
}

static void on_name(formula_page *p) {
    const guint choice = gtk_drop_down_get_selected(GTK_DROP_DOWN(p->names));
    const bool is_named = p->choices[choice + 1] != NULL;
    if (p->is_following)
        return;
    if (is_named)
        try_entries(p, p->choices[choice], true);
    gtk_widget_grab_focus(is_named ? p->viewer->picture : p->entries[0]);
}

static void on_power(formula_page *p) {
    try_entries(p, esc_get(p->viewer->explorer->view, "formula"), true);
}

static void on_constant(formula_page *p) {
    const char *mistake =
        explorer_try_julia(p->viewer->explorer, gtk_editable_get_text(GTK_EDITABLE(p->constant)));
    show_mistake(p->constant_mistake, mistake);
    if (!mistake)
        return_keys(p->constant);
}

static void take_preview(void *user, news *latest) {
    formula_page *p = user;
    if (latest->frame) {
        frame_release(p->julia);
        p->julia = latest->frame;
        gtk_widget_queue_draw(p->preview);
    }
    g_free(latest->message);
    g_free(latest->unbuilt);
}

/* The scalar reference draws it, which needs no kernel and leaves the device to the picture. */
static void request_preview(void *user) {
    formula_page *p = user;
    explorer *x = p->viewer->explorer;
    const double density = density_of(p->preview);
    const int width = gtk_widget_get_width(p->preview);
    if (!gtk_widget_get_mapped(p->preview) || width <= 0 || esc_is_set(x->view, "julia"))
        return;
    g_autoptr(esc_options) view = explorer_view_at_target(x);
    if (!view)
        return;
    view_become_julia(x->context, view);
    view_set_size(x->context, view, (uint32_t)(width * density),
                  (uint32_t)(PREVIEW_HEIGHT * density));
    esc_set(x->context, view, "device", "reference");
    view_unset(x->context, view,
               (const char *const[]){"precision", "color-mapping", "slope-radius", NULL});
    esc_set(x->context, view, "max-iter", "300");
    if (!p->painter)
        p->painter = painter_start(take_preview, p);
    painter_request(p->painter, view, true);
}

static void draw_preview(G_GNUC_UNUSED GtkDrawingArea *area, cairo_t *cairo, int width, int height,
                         void *user) {
    const formula_page *p = user;
    if (!p->julia)
        return;
    cairo_surface_t *surface = surface_of(p->julia);
    cairo_scale(cairo, (double)width / p->julia->width, (double)height / p->julia->height);
    cairo_set_source_surface(cairo, surface, 0, 0);
    cairo_paint(cairo);
    cairo_surface_destroy(surface);
}

static void on_destroy(formula_page *p) {
    if (p->painter)
        painter_stop(p->painter);
    frame_release(p->julia);
    g_strfreev(p->choices);
}

static void add_formula(formula_page *p, GtkWidget *page) {
    p->choices = g_strsplit(find_option_info("formula")->syntax, "|", 0);
    char **last = &p->choices[g_strv_length(p->choices) - 1];
    g_free(*last);
    *last = g_strdup("typed");
    p->names =
        add_row(page, "Name", gtk_drop_down_new_from_strings((const char *const *)p->choices));
    p->power = add_row(page, "Power", gtk_spin_button_new_with_range(2, 64, 1));
    for (size_t row = 0; row < ENTRY_COUNT; row++) {
        p->entries[row] = add_row(page, entry_rows[row].label, gtk_entry_new());
        gtk_entry_set_placeholder_text(GTK_ENTRY(p->entries[row]), entry_rows[row].example);
        g_signal_connect_swapped(p->entries[row], "changed", G_CALLBACK(on_typing), p);
        g_signal_connect_swapped(p->entries[row], "activate", G_CALLBACK(on_enter), p);
    }
    p->viewer->formula_entry = p->entries[0];
    p->mistake = add_mistake_label(page);
    add_note(page, "Type a formula and press Enter, such as abs(z)^3+c, z^3-a*z+c or c*sin(z). "
                   "The last of those needs a start, such as pi/2.");
    g_signal_connect_swapped(p->names, "notify::selected", G_CALLBACK(on_name), p);
    g_signal_connect_swapped(p->power, "value-changed", G_CALLBACK(on_power), p);
}

GtkWidget *make_formula_page(viewer *v) {
    GtkWidget *page = make_page();
    formula_page *p = widget_state(page, sizeof *p);
    p->viewer = v;
    add_formula(p, page);
    p->constant = add_row(page, "Julia set of", gtk_entry_new());
    gtk_entry_set_placeholder_text(GTK_ENTRY(p->constant), "-0.8+0.156i");
    g_signal_connect_swapped(p->constant, "activate", G_CALLBACK(on_constant), p);
    p->constant_mistake = add_mistake_label(page);
    add_heading(page, "The Julia set under the pointer");
    p->preview = append(page, gtk_drawing_area_new());
    gtk_drawing_area_set_content_height(GTK_DRAWING_AREA(p->preview), PREVIEW_HEIGHT);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(p->preview), draw_preview, p, NULL);
    add_note(page, "Press J, or click with the right button, to go there.");
    p->julia_button = append(page, make_action_button("", "view.julia"));
    g_signal_connect_swapped(p->preview, "resize", G_CALLBACK(request_preview), p);
    g_signal_connect_swapped(page, "destroy", G_CALLBACK(on_destroy), p);
    explorer_listen(v->explorer, CHANGED_POINTER | CHANGED_OPTIONS, request_preview, p);
    explorer_listen(v->explorer, CHANGED_OPTIONS, show_formula, p);
    show_formula(p);
    return page;
}
