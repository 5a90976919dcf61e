/* Timings for benchmarks and tests, each logged once GTK has drawn the window. */
#include "viewer.h"

typedef struct {
    const explorer *explorer;
    uint32_t input_time; /* of the first input since the last drawing, in milliseconds; or 0 */
    uint64_t drawn_request, drawn_serial;
    frame_pass drawn_pass;
} trace;

static uint32_t milliseconds(void) {
    return (uint32_t)(g_get_monotonic_time() / 1000);
}

static gboolean on_input(trace *t, GdkEvent *event) {
    const GdkEventType type = gdk_event_get_event_type(event);
    if (type != GDK_SCROLL && type != GDK_KEY_PRESS && type != GDK_MOTION_NOTIFY)
        return FALSE;
    /* A local display stamps events by our own clock, which counts their time in the queue. */
    const uint32_t stamp = gdk_event_get_time(event);
    if (t->explorer->serial == t->drawn_request)
        t->input_time = milliseconds() - stamp < 10000 ? stamp : milliseconds();
    return FALSE;
}

static void after_paint(trace *t) {
    static const char *const passes[] = {"coarse", "draft", "frame", "final"};
    const explorer *x = t->explorer;
    const uint32_t time = milliseconds();
    if (x->serial != t->drawn_request && t->input_time)
        g_printerr("%u response %u\n", time, time - t->input_time);
    t->input_time = 0;
    t->drawn_request = x->serial;
    if (!x->shown || (x->shown->serial == t->drawn_serial && x->shown->pass == t->drawn_pass))
        return;
    t->drawn_serial = x->shown->serial;
    t->drawn_pass = x->shown->pass;
    g_printerr("%u %s %s\n", time, passes[x->shown->pass], x->shown->engine);
}

void add_trace(viewer *v) {
    if (!g_getenv("ESCAPADE_TRACE"))
        return;
    trace *t = g_new0(trace, 1);
    t->explorer = v->explorer;
    GtkEventController *input = gtk_event_controller_legacy_new();
    gtk_event_controller_set_propagation_phase(input, GTK_PHASE_CAPTURE);
    g_object_set_data_full(G_OBJECT(input), "trace", t, g_free);
    g_signal_connect_swapped(input, "event", G_CALLBACK(on_input), t);
    gtk_widget_add_controller(GTK_WIDGET(v->window), input);
    g_signal_connect_swapped(gtk_widget_get_frame_clock(GTK_WIDGET(v->window)), "after-paint",
                             G_CALLBACK(after_paint), t);
}
