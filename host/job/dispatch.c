#include "job/dispatch.h"

#include "base/system.h"

#include <stdlib.h>

typedef enum { SLOT_FREE, SLOT_TAKEN, SLOT_READY } slot_state;

/* Piece p uses slot p % window. Buffers are kept, as fresh pages are dear. */
typedef struct {
    slot_state state;
    buffer bytes;
} slot;

typedef struct {
    const dispatch_job *job;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    slot *slots;
    size_t window;
    size_t consumed; /* pieces */
    size_t working;  /* threads */
    bool is_over;
    failure why; /* of the last worker to fail */
} board;

typedef struct {
    board *board;
    const worker *worker;
    pthread_t thread;
} seat;

/* Waits for the first piece that nobody has. False when the job is over. */
static bool take_piece(board *b, size_t *piece) {
    while (!b->is_over) {
        for (*piece = b->consumed; *piece < MIN(b->consumed + b->window, b->job->pieces);
             ++*piece) {
            if (b->slots[*piece % b->window].state == SLOT_FREE) {
                b->slots[*piece % b->window].state = SLOT_TAKEN;
                return true;
            }
        }
        pthread_cond_wait(&b->changed, &b->lock);
    }
    return false;
}

static void record_loss(board *b, const worker *lost, const failure *why) {
    if (b->is_over)
        return;
    b->why = *why;
    /* Only a device's own trouble is worth another worker's try. */
    b->is_over = why->status != ESC_ERROR_DEVICE && why->status != ESC_ERROR_MEMORY;
    if (why->status != ESC_ERROR_CANCELLED && why->status != ESC_ERROR_IO)
        prefix_failure(&b->why, "%s", lost->name);
    bool has_others = false;
    for (size_t i = 0; i < b->job->worker_count; i++)
        has_others |= b->job->workers[i].name != lost->name;
    if (!b->is_over && has_others && b->working > 1)
        report(b->job->watcher, ESC_LOG_WARNING, "%s; the others take its work", b->why.message);
}

static bool obtain(const dispatch_job *job, const worker *w, size_t piece, buffer *out,
                   failure *why) {
    if (checkpoint_has(job->journal, piece))
        return checkpoint_load(job->journal, piece, out, why) && buffer_is_whole(out, why) &&
               report_progress(job->watcher, job->piece_weight, why);
    return w->produce(w->user, piece, out, why) && buffer_is_whole(out, why) &&
           checkpoint_save(job->journal, piece, out, why);
}

static void *work(void *user) {
    const seat *me = user;
    board *b = me->board;
    pthread_mutex_lock(&b->lock);
    bool ok = true;
    for (size_t piece = 0; ok && take_piece(b, &piece);) {
        slot *s = &b->slots[piece % b->window];
        failure why = {0};
        pthread_mutex_unlock(&b->lock);
        buffer_truncate(&s->bytes, 0);
        ok = obtain(b->job, me->worker, piece, &s->bytes, &why);
        if (!ok)
            buffer_free(&s->bytes);
        pthread_mutex_lock(&b->lock);
        s->state = ok ? SLOT_READY : SLOT_FREE;
        if (!ok)
            record_loss(b, me->worker, &why);
        pthread_cond_broadcast(&b->changed);
    }
    b->working--;
    pthread_cond_broadcast(&b->changed);
    pthread_mutex_unlock(&b->lock);
    free_thread_caches();
    return NULL;
}

/* Called with the lock held. */
static bool consume_all(board *b, failure *why) {
    while (b->consumed < b->job->pieces) {
        slot *s = &b->slots[b->consumed % b->window];
        while (s->state != SLOT_READY && b->working && !b->is_over)
            pthread_cond_wait(&b->changed, &b->lock);
        if (s->state != SLOT_READY) {
            *why = b->why;
            return false;
        }
        pthread_mutex_unlock(&b->lock);
        const bool ok = b->job->consume(b->job->user, b->consumed, &s->bytes, why);
        pthread_mutex_lock(&b->lock);
        if (!ok)
            return false;
        s->state = SLOT_FREE;
        b->consumed++;
        pthread_cond_broadcast(&b->changed);
    }
    return true;
}

static bool run_board(board *b, seat *seats, failure *why) {
    pthread_mutex_lock(&b->lock);
    (void)FAIL(&b->why, ESC_ERROR_MEMORY, "cannot start a thread");
    for (size_t i = 0; i < b->job->worker_count; i++) {
        seat *s = &seats[b->working];
        *s = (seat){.board = b, .worker = &b->job->workers[i]};
        b->working += !pthread_create(&s->thread, NULL, work, s);
    }
    const size_t started = b->working;
    const bool ok = consume_all(b, why);
    b->is_over = true;
    pthread_cond_broadcast(&b->changed);
    pthread_mutex_unlock(&b->lock);
    if (!ok)
        report_cancel(b->job->watcher); /* Workers may be deep in a piece. */
    for (size_t i = 0; i < started; i++)
        pthread_join(seats[i].thread, NULL);
    return ok;
}

bool dispatch(const dispatch_job *job, failure *why) {
    board b = {.job = job, .window = 2 * job->worker_count};
    b.slots = allocate(b.window, sizeof *b.slots, why);
    seat *seats = allocate(job->worker_count, sizeof *seats, why);
    pthread_mutex_init(&b.lock, NULL);
    pthread_cond_init(&b.changed, NULL);
    const bool ok = b.slots && seats && run_board(&b, seats, why);
    pthread_cond_destroy(&b.changed);
    pthread_mutex_destroy(&b.lock);
    for (size_t i = 0; b.slots && i < b.window; i++)
        buffer_free(&b.slots[i].bytes);
    free(b.slots);
    free(seats);
    return ok;
}
