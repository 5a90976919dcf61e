#include "jobs/schedule/scheduler.h"

#include "base/os/thread.h"
#include "jobs/schedule/remote.h"

#include <stdlib.h>
#include <string.h>

typedef enum { SLOT_FREE, SLOT_TAKEN, SLOT_READY } slot_state;

/* Tile p uses slot p % window. Buffers are reused, as fresh pages are expensive. */
typedef struct {
    slot_state state;
    buffer bytes;
} slot;

typedef struct {
    const tile_job *job;
    os_mutex lock;
    os_condition changed;
    slot *slots;
    size_t window;
    size_t consumed; /* tiles consumed so far */
    size_t working;  /* threads still working */
    bool is_over;
    job_outcome outcome;
    failure why; /* of the last worker to fail */
} scheduler;

typedef struct {
    scheduler *scheduler;
    const worker *worker;
    os_thread thread;
} worker_thread;

/* Waits for the first tile that nobody has. False when the job is over. */
static bool take_tile(scheduler *s, size_t *tile) {
    while (!s->is_over) {
        for (*tile = s->consumed; *tile < MIN(s->consumed + s->window, s->job->tiles); ++*tile) {
            if (s->slots[*tile % s->window].state == SLOT_FREE) {
                s->slots[*tile % s->window].state = SLOT_TAKEN;
                return true;
            }
        }
        condition_wait(&s->changed, &s->lock);
    }
    return false;
}

static void record_failed_worker(scheduler *s, const worker *lost, const failure *why) {
    if (s->is_over)
        return;
    s->why = *why;
    /* Only a device's own trouble is worth another worker's try. */
    s->is_over = why->status != ESC_ERROR_DEVICE && why->status != ESC_ERROR_MEMORY;
    if (why->status != ESC_ERROR_CANCELLED && why->status != ESC_ERROR_IO)
        prefix_failure(&s->why, "%s", lost->name);
    bool has_others = false;
    for (size_t i = 0; i < s->job->worker_count; i++)
        has_others |= s->job->workers[i].name != lost->name;
    if (!s->is_over && has_others && s->working > 1)
        report(s->job->watcher, ESC_LOG_WARNING, "%s; the others take its work", s->why.message);
}

static bool is_saved(const tile_job *job, size_t tile) {
    return job->checkpoint && checkpoint_has(job->checkpoint, tile);
}

static bool obtain(const tile_job *job, const worker *w, size_t tile, buffer *out, tally *notes,
                   failure *why) {
    if (is_saved(job, tile)) {
        TRY(checkpoint_load(job->checkpoint, tile, out, why));
        TRY(buffer_is_whole(out, why));
        return report_progress(job->watcher, job->tile_weight, why);
    }
    TRY(w->produce(w->user, tile, out, notes, why));
    TRY(buffer_is_whole(out, why));
    return !job->checkpoint || checkpoint_save(job->checkpoint, tile, out, why);
}

static void record_tile(scheduler *s, size_t tile, const tally *notes) {
    s->outcome.resumed += is_saved(s->job, tile);
    for (size_t i = 0; i < COUNT_OF(notes->counts); i++)
        s->outcome.tally.counts[i] += notes->counts[i];
}

static void *work(void *user) {
    const worker_thread *me = user;
    scheduler *s = me->scheduler;
    mutex_lock(&s->lock);
    bool ok = true;
    for (size_t tile = 0; ok && take_tile(s, &tile);) {
        slot *own = &s->slots[tile % s->window];
        failure why = {0};
        tally notes = {0};
        mutex_unlock(&s->lock);
        buffer_truncate(&own->bytes, 0);
        ok = obtain(s->job, me->worker, tile, &own->bytes, &notes, &why);
        if (!ok)
            buffer_free(&own->bytes);
        mutex_lock(&s->lock);
        own->state = ok ? SLOT_READY : SLOT_FREE;
        if (ok)
            record_tile(s, tile, &notes);
        else
            record_failed_worker(s, me->worker, &why);
        condition_broadcast(&s->changed);
    }
    s->working--;
    condition_broadcast(&s->changed);
    mutex_unlock(&s->lock);
    free_thread_caches();
    return NULL;
}

/* Called with the lock held. */
static bool consume_all(scheduler *s, failure *why) {
    while (s->consumed < s->job->tiles) {
        slot *own = &s->slots[s->consumed % s->window];
        while (own->state != SLOT_READY && s->working && !s->is_over)
            condition_wait(&s->changed, &s->lock);
        if (own->state != SLOT_READY) {
            *why = s->why;
            return false;
        }
        mutex_unlock(&s->lock);
        const bool ok = s->job->consume(s->job->user, s->consumed, &own->bytes, why);
        mutex_lock(&s->lock);
        TRY(ok);
        own->state = SLOT_FREE;
        s->consumed++;
        condition_broadcast(&s->changed);
    }
    return true;
}

static bool run_threads(scheduler *s, worker_thread *threads, failure *why) {
    mutex_lock(&s->lock);
    (void)FAIL(&s->why, ESC_ERROR_MEMORY, "cannot start a thread");
    for (size_t i = 0; i < s->job->worker_count; i++) {
        worker_thread *own = &threads[s->working];
        *own = (worker_thread){.scheduler = s, .worker = &s->job->workers[i]};
        s->working += start_thread(&own->thread, work, own);
    }
    const size_t started = s->working;
    const bool ok = consume_all(s, why);
    s->is_over = true;
    condition_broadcast(&s->changed);
    mutex_unlock(&s->lock);
    if (!ok)
        report_cancel(s->job->watcher); /* Workers may be deep in a tile. */
    for (size_t i = 0; i < started; i++)
        join_thread(&threads[i].thread);
    return ok;
}

static bool run_workers(const tile_job *job, job_outcome *outcome, failure *why) {
    assert(job->worker_count > 0);
    scheduler s = {.job = job, .window = 2 * job->worker_count, .consumed = job->first_tile};
    s.slots = allocate(s.window, sizeof *s.slots, why);
    worker_thread *threads = allocate(job->worker_count, sizeof *threads, why);
    mutex_init(&s.lock);
    condition_init(&s.changed);
    const bool ok = s.slots && threads && run_threads(&s, threads, why);
    condition_destroy(&s.changed);
    mutex_destroy(&s.lock);
    for (size_t i = 0; s.slots && i < s.window; i++)
        buffer_free(&s.slots[i].bytes);
    *outcome = s.outcome;
    free(s.slots);
    free(threads);
    return ok;
}

bool run_tiles(const tile_job *job, job_outcome *outcome, failure *why) {
    const size_t peers = job->cluster ? job->cluster->peers : 0;
    worker *workers = allocate(job->worker_count + peers, sizeof *workers, why);
    remote *remotes = workers ? start_remotes(job, peers, workers + job->worker_count, why) : NULL;
    bool ok = remotes;
    if (ok) {
        tile_job shared = *job;
        memcpy(workers, job->workers, job->worker_count * sizeof *workers);
        shared.workers = workers;
        shared.worker_count += peers;
        report_stage(job->watcher, "rendering",
                     (double)(job->tiles - job->first_tile) * job->tile_weight);
        ok = run_workers(&shared, outcome, why);
    }
    if (ok && peers)
        report(job->watcher, ESC_LOG_NOTE, "%zu other ranks made %zu tiles", peers,
               remote_tiles(remotes, peers));
    free(remotes);
    free(workers);
    return ok;
}
