#include "painter.h"

#include <string.h>

/* In microseconds. */
enum {
    /* A request gets this long before a newer one cancels it, and longer to make its first pass.
     * Otherwise steady input would never see a frame. */
    GRACE = 100000,
    FIRST_PASS_GRACE = 300000,
    QUICK_PASS = 100000,
    BRIEF_PASS = 10000,
    /* While requests come closer than the first, drafts stand in for frames that take the second.
     */
    STEADY_INPUT = 80000,
    SLOW_FRAME = 30000,
    REST = 150000, /* before anti-aliasing */
    PROGRESS_INTERVAL = 100000,
};

typedef struct {
    esc_options *view;
    bool may_compile;
    uint64_t serial;
    int64_t time;
    bool is_steady;
} paint_order;

struct view_painter {
    void (*receive)(void *user, news *latest);
    void *user;
    GThread *thread;

    GMutex lock;
    GCond changed;
    paint_order next;
    bool stops;
    news news;
    guint delivery;

    /* The thread's own: */
    esc_context *context;
    esc_canvas *canvas;
    char *aimed_at; /* the canvas's view, without its look */
    paint_order current;
    int64_t began, reported;
    double seconds;             /* that the last full pass took */
    bool is_complete, is_quick; /* the canvas; its last full pass */
    bool has_frame, lacks_kernel;
};

static gboolean deliver(void *user) {
    view_painter *p = user;
    g_mutex_lock(&p->lock);
    news latest = p->news;
    p->news = (news){.progress = latest.progress};
    p->delivery = 0;
    g_mutex_unlock(&p->lock);
    p->receive(p->user, &latest);
    return G_SOURCE_REMOVE;
}

/* Ends a change to the news, which began by taking the lock. */
static void publish(view_painter *p) {
    if (!p->delivery)
        p->delivery = g_idle_add_full(G_PRIORITY_DEFAULT, deliver, p, NULL);
    g_mutex_unlock(&p->lock);
}

static int on_progress(void *user, const char *stage, double fraction) {
    view_painter *p = user;
    if (!p->current.may_compile && !strcmp(stage, ESC_STAGE_COMPILING)) {
        p->lacks_kernel = true;
        return true;
    }
    const int64_t time = g_get_monotonic_time();
    g_mutex_lock(&p->lock);
    const bool is_stale =
        p->stops || (p->next.view && time - p->began > (p->has_frame ? GRACE : FIRST_PASS_GRACE));
    if (time - MAX(p->reported, p->began) < PROGRESS_INTERVAL &&
        strcmp(stage, ESC_STAGE_COMPILING) != 0) {
        g_mutex_unlock(&p->lock);
        return is_stale;
    }
    p->reported = time;
    g_strlcpy(p->news.progress.stage, stage, sizeof p->news.progress.stage);
    p->news.progress.fraction = fraction;
    publish(p);
    return is_stale;
}

static void post_message(view_painter *p, const char *text, bool is_error) {
    g_mutex_lock(&p->lock);
    g_free(p->news.message);
    p->news.message = g_strdup(text);
    p->news.is_error = is_error;
    publish(p);
}

static void on_log(void *user, esc_log_level level, const char *text) {
    if (level == ESC_LOG_WARNING)
        post_message(user, text, false);
}

static esc_status paint(view_painter *p, const esc_options *view, frame_pass pass) {
    uint32_t width = 0, height = 0;
    esc_get_size(view, &width, &height);
    g_autofree uint8_t *rgb = g_malloc_n((size_t)width * height, 3);
    const esc_status status = esc_canvas_paint(p->context, p->canvas, view, rgb);
    if (status != ESC_OK)
        return status;
    if (pass == PASS_FULL)
        p->seconds = (double)(g_get_monotonic_time() - p->began) / G_USEC_PER_SEC;
    frame *f = frame_from_rgb(rgb, width, height);
    f->serial = p->current.serial;
    f->pass = pass;
    f->max_iter = esc_canvas_limit(p->canvas);
    f->seconds = p->seconds;
    g_strlcpy(f->engine, esc_canvas_engine(p->canvas), sizeof f->engine);
    f->mapping = g_strdup(esc_canvas_mapping(p->canvas));
    p->has_frame = true;
    g_mutex_lock(&p->lock);
    frame_release(p->news.frame);
    p->news.frame = f;
    publish(p);
    return ESC_OK;
}

/* With `is_new_look`, whatever the canvas already has is shown at once. */
static esc_status make_passes(view_painter *p, const esc_options *view, bool is_new_look) {
    esc_status status = ESC_OK;
    /* Coarse passes only slow down a view that is quick anyway. */
    for (uint32_t stride = p->is_quick || p->is_complete ? 1 : 16; stride && !status; stride /= 4) {
        const int64_t start = g_get_monotonic_time();
        const bool was_complete = p->is_complete;
        status = esc_canvas_compute(p->context, p->canvas, stride);
        p->is_complete = !status && stride == 1;
        const int64_t time = g_get_monotonic_time() - start;
        if (!was_complete)
            p->is_quick = p->is_complete && time < QUICK_PASS;
        /* Painting such a pass would take longer than computing the next. */
        const bool is_worth_seeing =
            stride == 1 || time > BRIEF_PASS || (is_new_look && !p->has_frame);
        if (!status && is_worth_seeing)
            status = paint(p, view, stride == 1 ? PASS_FULL : PASS_COARSE);
    }
    return status;
}

/* A new look needs no iterating, unless the canvas lacks one of its channels. */
static esc_status draw(view_painter *p, const esc_options *view) {
    g_autofree char *place = view_command(view, "Look");
    if (!g_strcmp0(place, p->aimed_at)) {
        const esc_status status = make_passes(p, view, true);
        if (status != ESC_ERROR_INPUT)
            return status;
    }
    g_clear_pointer(&p->aimed_at, g_free);
    p->is_complete = false;
    const esc_status status = esc_canvas_aim(p->context, p->canvas, view);
    if (status != ESC_OK)
        return status;
    p->aimed_at = g_steal_pointer(&place);
    return make_passes(p, view, false);
}

/* Whether no new request comes before `end`. */
static bool rests_until(view_painter *p, int64_t end) {
    g_mutex_lock(&p->lock);
    bool has_time = true;
    while (has_time && !p->next.view && !p->stops)
        has_time = g_cond_wait_until(&p->changed, &p->lock, end);
    g_mutex_unlock(&p->lock);
    return !has_time;
}

void add_final_samples(esc_context *context, esc_options *view) {
    if (view_number(view, "aa") == 1)
        esc_set(context, view, "aa", "3");
    esc_set(context, view, "adaptive", "true");
}

static bool wants_draft(const view_painter *p, const esc_options *view) {
    g_autofree char *place = view_command(view, "Look");
    return p->current.is_steady && p->is_quick && p->seconds * G_USEC_PER_SEC > SLOW_FRAME &&
           g_strcmp0(place, p->aimed_at) != 0;
}

/* Any error is left for the full pass to meet. */
static bool draw_draft(view_painter *p, const esc_options *view) {
    g_autoptr(esc_options) half = view_copy(view);
    uint32_t width = 0, height = 0;
    esc_get_size(view, &width, &height);
    g_clear_pointer(&p->aimed_at, g_free);
    view_set_size(p->context, half, (width + 1) / 2, (height + 1) / 2);
    esc_status status = esc_canvas_aim(p->context, p->canvas, half);
    if (status == ESC_OK)
        status = esc_canvas_compute(p->context, p->canvas, 1);
    if (status == ESC_OK)
        status = paint(p, half, PASS_DRAFT);
    p->is_quick = status == ESC_OK && g_get_monotonic_time() - p->began < QUICK_PASS;
    return status == ESC_OK;
}

static esc_status show(view_painter *p) {
    g_autoptr(esc_options) plain = view_copy(p->current.view);
    view_unset(p->context, plain, (const char *const[]){"aa", "jitter", NULL});
    if (wants_draft(p, plain)) {
        if (draw_draft(p, plain) && !rests_until(p, p->current.time + STEADY_INPUT))
            return ESC_OK;
        p->began = g_get_monotonic_time();
    }
    esc_status status = draw(p, plain);
    const bool is_drawn = status == ESC_OK;
    if (is_drawn && rests_until(p, g_get_monotonic_time() + REST)) {
        g_autoptr(esc_options) smooth = view_copy(p->current.view);
        add_final_samples(p->context, smooth);
        status = paint(p, smooth, PASS_FINAL);
    }
    if (!p->lacks_kernel)
        return status;
    g_mutex_lock(&p->lock);
    g_free(p->news.unbuilt);
    p->news.unbuilt = view_command(p->current.view, NULL);
    publish(p);
    if (is_drawn)
        return ESC_OK;
    p->is_quick = false;
    esc_set(p->context, plain, "device", "reference");
    return draw(p, plain);
}

static bool take_request(view_painter *p) {
    g_mutex_lock(&p->lock);
    if (!p->next.view && p->news.progress.stage[0]) {
        p->news.progress = (progress){0};
        publish(p);
        g_mutex_lock(&p->lock);
    }
    while (!p->next.view && !p->stops)
        g_cond_wait(&p->changed, &p->lock);
    const bool goes_on = !p->stops;
    if (goes_on) {
        p->current = p->next;
        p->next.view = NULL;
        p->news.progress = (progress){0};
    }
    g_mutex_unlock(&p->lock);
    return goes_on;
}

static void *work(void *user) {
    view_painter *p = user;
    while (take_request(p)) {
        p->began = g_get_monotonic_time();
        p->has_frame = p->lacks_kernel = false;
        const esc_status status = show(p);
        if (status != ESC_OK && status != ESC_ERROR_CANCELLED) {
            g_clear_pointer(&p->aimed_at, g_free);
            post_message(p, esc_error(p->context), true);
        }
        view_free(p->current.view);
    }
    esc_canvas_destroy(&p->canvas);
    esc_context_destroy(&p->context);
    return NULL;
}

view_painter *painter_start(void (*receive)(void *user, news *latest), void *user) {
    view_painter *p = g_new0(view_painter, 1);
    *p = (view_painter){receive, user, .context = esc_context_create(),
                        .canvas = esc_canvas_create()};
    if (!p->context || !p->canvas)
        g_error("out of memory");
    g_mutex_init(&p->lock);
    g_cond_init(&p->changed);
    esc_on_progress(p->context, on_progress, p);
    esc_on_log(p->context, on_log, p);
    p->thread = g_thread_new("painter", work, p);
    return p;
}

void painter_stop(view_painter *p) {
    g_mutex_lock(&p->lock);
    p->stops = true;
    g_cond_signal(&p->changed);
    g_mutex_unlock(&p->lock);
    g_thread_join(p->thread);
    g_clear_handle_id(&p->delivery, g_source_remove);
    view_free(p->next.view);
    frame_release(p->news.frame);
    g_free(p->news.message);
    g_free(p->news.unbuilt);
    g_free(p->aimed_at);
    g_cond_clear(&p->changed);
    g_mutex_clear(&p->lock);
    g_free(p);
}

uint64_t painter_request(view_painter *p, const esc_options *view, bool may_compile) {
    g_mutex_lock(&p->lock);
    view_free(p->next.view);
    const int64_t time = g_get_monotonic_time();
    p->next = (paint_order){view_copy(view), may_compile, p->next.serial + 1, time,
                            time - p->next.time < STEADY_INPUT};
    const uint64_t serial = p->next.serial;
    g_cond_signal(&p->changed);
    g_mutex_unlock(&p->lock);
    return serial;
}
