/* Threads and locks. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    pthread_mutex_t handle;
} os_mutex;

/* For a mutex that needs neither mutex_init() nor mutex_destroy(). */
#define MUTEX_INITIALIZER \
    { PTHREAD_MUTEX_INITIALIZER }

typedef struct {
    pthread_cond_t handle;
} os_condition;

typedef struct {
    pthread_t handle;
} os_thread;

void mutex_init(os_mutex *m);
void mutex_destroy(os_mutex *m);
void mutex_lock(os_mutex *m);
bool mutex_try_lock(os_mutex *m);
void mutex_unlock(os_mutex *m);

void condition_init(os_condition *c);
void condition_destroy(os_condition *c);
void condition_wait(os_condition *c, os_mutex *held);
void condition_broadcast(os_condition *c);

/* The thread gets as large a stack as a main thread has. */
bool start_thread(os_thread *thread, void *(*run)(void *user), void *user);
void join_thread(const os_thread *thread);
/* Lets another thread have this processor, if one is waiting for it. */
void yield_processor(void);
/* MPFR keeps caches for each thread, which leak unless the thread calls this before it ends. */
void free_thread_caches(void);
/* Calls `task` for each index below `count`, on all processors, and returns when all are done. */
void parallel_for(size_t count, void (*task)(void *user, size_t index), void *user);
