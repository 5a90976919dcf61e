#include "painter.h"

#include <SDL.h>
#include <stdio.h>
#include <unistd.h>

/* A request gets this long before a newer one cancels it, or steady input would never see a frame.
 */
enum { GRACE_MS = 100, QUICK_MS = 70, IDLE_MS = 150 };

typedef struct {
    task what;
    esc_options *view;
    int width, height;
    uint64_t serial;
} request;

struct painter {
    SDL_mutex *lock;
    SDL_cond *changed;
    SDL_Thread *thread;
    void (*wake)(void);
    request next, next_save;
    uint64_t serial;
    bool stops;
    news news;

    /* The thread's own: */
    esc_context *context;
    esc_canvas *canvas;
    request current;
    uint64_t began, woke;
    bool is_quick; /* the last full pass was */
};

static int on_progress(void *user, const char *stage, double fraction) {
    painter *p = user;
    const uint64_t time = SDL_GetTicks64();
    SDL_LockMutex(p->lock);
    SDL_strlcpy(p->news.stage, p->current.what == TASK_SAVE ? "saving" : stage,
                sizeof p->news.stage);
    p->news.fraction = fraction;
    p->news.seconds = (double)(time - p->began) / 1000;
    const bool is_stale =
        p->stops || ((p->next.view || p->next_save.view) && time - p->began > GRACE_MS);
    SDL_UnlockMutex(p->lock);
    if (time - SDL_max(p->woke, p->began) > 100) {
        p->woke = time;
        p->wake();
    }
    return is_stale && p->current.what != TASK_SAVE;
}

static void on_log(void *user, esc_log_level level, const char *text) {
    painter *p = user;
    (void)level;
    SDL_LockMutex(p->lock);
    SDL_strlcpy(p->news.message, text, sizeof p->news.message);
    SDL_UnlockMutex(p->lock);
}

static esc_status paint(painter *p, bool is_full) {
    const request *r = &p->current;
    uint8_t *pixels = SDL_malloc((size_t)r->width * (size_t)r->height * 3 + 1);
    const esc_status status =
        pixels ? esc_canvas_paint(p->context, p->canvas, r->view, pixels) : ESC_ERROR_MEMORY;
    if (status != ESC_OK) {
        SDL_free(pixels);
        return status;
    }
    SDL_LockMutex(p->lock);
    news *n = &p->news;
    SDL_free(n->pixels);
    n->pixels = pixels;
    n->serial = r->serial;
    n->width = r->width;
    n->height = r->height;
    n->is_full = is_full;
    n->max_iter = esc_canvas_limit(p->canvas);
    SDL_strlcpy(n->engine, esc_canvas_engine(p->canvas), sizeof n->engine);
    SDL_UnlockMutex(p->lock);
    p->wake();
    return ESC_OK;
}

/* Called with the lock held. */
static bool is_idle(const painter *p) {
    return !p->next.view && !p->next_save.view && !p->stops;
}

static bool stays_idle(painter *p) {
    SDL_LockMutex(p->lock);
    if (is_idle(p))
        SDL_CondWaitTimeout(p->changed, p->lock, IDLE_MS);
    const bool is_still_idle = is_idle(p);
    SDL_UnlockMutex(p->lock);
    return is_still_idle;
}

static esc_status show(painter *p) {
    esc_options *view = p->current.view;
    esc_status status = esc_set(p->context, view, "aa", NULL);
    status = status ? status : esc_canvas_aim(p->context, p->canvas, view);
    /* Coarse passes only slow down a view that is quick anyway. */
    for (uint32_t stride = p->is_quick ? 1 : 16; stride && !status; stride /= 4) {
        const uint64_t start = SDL_GetTicks64();
        status = esc_canvas_compute(p->context, p->canvas, stride);
        p->is_quick = !status && stride == 1 && SDL_GetTicks64() - start < QUICK_MS;
        status = status ? status : paint(p, stride == 1);
    }
    if (status || !stays_idle(p))
        return status;
    status = esc_set(p->context, view, "aa", "3");
    return status ? status : paint(p, true);
}

static esc_status save(painter *p) {
    char name[32];
    int number = 1;
    do
        snprintf(name, sizeof name, "escapade-%04d.png", number++);
    while (!access(name, F_OK));
    const esc_status status = esc_set(p->context, p->current.view, "output", name);
    return status ? status : esc_render(p->context, p->current.view);
}

static esc_status find(painter *p) {
    const esc_status status = esc_find_minibrot(p->context, p->current.view);
    SDL_LockMutex(p->lock);
    if (status == ESC_OK && p->current.serial == p->serial) {
        esc_options_destroy(&p->news.found);
        p->news.found = p->current.view;
        p->current.view = NULL;
    }
    SDL_UnlockMutex(p->lock);
    return status;
}

static bool take_request(painter *p) {
    SDL_LockMutex(p->lock);
    while (is_idle(p))
        SDL_CondWait(p->changed, p->lock);
    request *taken = p->next_save.view ? &p->next_save : &p->next;
    const bool has_one = p->next_save.view || !p->stops;
    if (has_one) {
        p->current = *taken;
        taken->view = NULL;
    }
    SDL_UnlockMutex(p->lock);
    return has_one;
}

static int work(void *user) {
    painter *p = user;
    while (take_request(p)) {
        p->began = SDL_GetTicks64();
        const esc_status status = p->current.what == TASK_SHOW   ? show(p)
                                  : p->current.what == TASK_SAVE ? save(p)
                                                                 : find(p);
        if (status != ESC_OK && status != ESC_ERROR_CANCELLED)
            on_log(p, ESC_LOG_WARNING, esc_error(p->context));
        esc_options_destroy(&p->current.view);
        SDL_LockMutex(p->lock);
        p->news.stage[0] = '\0';
        const bool has_more = p->next.view && p->current.what == TASK_SHOW;
        SDL_UnlockMutex(p->lock);
        if (!has_more)
            p->wake();
    }
    return 0;
}

painter *painter_start(void (*wake)(void)) {
    painter *p = SDL_calloc(1, sizeof *p);
    if (!p)
        return NULL;
    *p = (painter){.lock = SDL_CreateMutex(),
                   .changed = SDL_CreateCond(),
                   .wake = wake,
                   .context = esc_context_create(),
                   .canvas = esc_canvas_create()};
    if (p->lock && p->changed && p->context && p->canvas) {
        esc_on_progress(p->context, on_progress, p);
        esc_on_log(p->context, on_log, p);
        p->thread = SDL_CreateThread(work, "painter", p);
    }
    if (p->thread)
        return p;
    painter_stop(p);
    return NULL;
}

void painter_stop(painter *p) {
    if (!p)
        return;
    SDL_LockMutex(p->lock);
    p->stops = true;
    SDL_CondSignal(p->changed);
    SDL_UnlockMutex(p->lock);
    SDL_WaitThread(p->thread, NULL);
    esc_options_destroy(&p->next.view);
    esc_options_destroy(&p->news.found);
    esc_canvas_destroy(&p->canvas);
    esc_context_destroy(&p->context);
    SDL_free(p->news.pixels);
    SDL_DestroyCond(p->changed);
    SDL_DestroyMutex(p->lock);
    SDL_free(p);
}

uint64_t painter_request(painter *p, task what, const esc_options *view, int width, int height) {
    SDL_LockMutex(p->lock);
    request *slot = what == TASK_SAVE ? &p->next_save : &p->next;
    const uint64_t serial = ++p->serial;
    esc_options_destroy(&slot->view);
    *slot = (request){what, esc_options_copy(view), width, height, serial};
    SDL_CondSignal(p->changed);
    SDL_UnlockMutex(p->lock);
    return serial;
}

news painter_news(painter *p) {
    SDL_LockMutex(p->lock);
    const news taken = p->news;
    p->news.pixels = NULL;
    p->news.found = NULL;
    p->news.message[0] = '\0';
    SDL_UnlockMutex(p->lock);
    return taken;
}
