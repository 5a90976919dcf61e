#include "base/os/thread.h"

#include "base/os/system.h"

#include <mpfr.h>
#include <sched.h>
#include <stdatomic.h>

void mutex_init(os_mutex *m) {
    pthread_mutex_init(&m->handle, NULL);
}

void mutex_destroy(os_mutex *m) {
    pthread_mutex_destroy(&m->handle);
}

void mutex_lock(os_mutex *m) {
    pthread_mutex_lock(&m->handle);
}

bool mutex_try_lock(os_mutex *m) {
    return pthread_mutex_trylock(&m->handle) == 0;
}

void mutex_unlock(os_mutex *m) {
    pthread_mutex_unlock(&m->handle);
}

void condition_init(os_condition *c) {
    pthread_cond_init(&c->handle, NULL);
}

void condition_destroy(os_condition *c) {
    pthread_cond_destroy(&c->handle);
}

void condition_wait(os_condition *c, os_mutex *held) {
    pthread_cond_wait(&c->handle, &held->handle);
}

void condition_broadcast(os_condition *c) {
    pthread_cond_broadcast(&c->handle);
}

void yield_processor(void) {
    sched_yield();
}

bool start_thread(os_thread *thread, void *(*run)(void *user), void *user) {
    /* macOS would give it 512 KB, and a driver may run its compiler on this thread. */
    enum { STACK_SIZE = 8 << 20 };
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes))
        return false;
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    const int error = pthread_create(&thread->handle, &attributes, run, user);
    pthread_attr_destroy(&attributes);
    return !error;
}

void join_thread(const os_thread *thread) {
    pthread_join(thread->handle, NULL);
}

void free_thread_caches(void) {
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
}

typedef struct {
    size_t count;
    atomic_size_t next;
    void (*task)(void *user, size_t index);
    void *user;
} task_list;

static void work_through(task_list *list) {
    for (size_t index; (index = atomic_fetch_add(&list->next, 1)) < list->count;)
        list->task(list->user, index);
}

static void *help(void *list) {
    work_through(list);
    free_thread_caches();
    return NULL;
}

void parallel_for(size_t count, void (*task)(void *user, size_t index), void *user) {
    task_list list = {.count = count, .task = task, .user = user};
    os_thread helpers[63];
    const size_t wanted = MIN(count, MIN(processor_count(), COUNT_OF(helpers) + 1));
    size_t started = 0;
    /* A thread that cannot start only leaves more for the others. */
    while (started + 1 < wanted && start_thread(&helpers[started], help, &list))
        started++;
    work_through(&list);
    while (started)
        join_thread(&helpers[--started]);
}
