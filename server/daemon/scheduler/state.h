/* What the files of the scheduler share. Locks are taken in the order `changes`, a database connection, `lock`. */
#ifndef SERVER_DAEMON_SCHEDULER_STATE_H
#define SERVER_DAEMON_SCHEDULER_STATE_H

#include "server/daemon/scheduler/queue.h"
#include "server/daemon/scheduler/scheduler.h"
#include "server/daemon/scheduler/sync.h"

#include <stdatomic.h>

typedef enum { WISH_RUN, WISH_CANCEL, WISH_DISCARD } Wish;

/* A job that has left the queue, and is watched by a thread of its own. */
typedef struct Run {
    Scheduler *scheduler;
    Grant grant;
    _Atomic Wish wish;
    /* Written by its thread with `lock` held. */
    bool loaded; /* `usage` is set */
    JobUsage usage;
    double seconds_left;
    char pending[BACKEND_TEXT]; /* why the cluster has not started it */
    struct Run *next;
} Run;

struct Scheduler {
    Store *store;
    News *news;
    const Policy *policy;
    pthread_t dispatcher;
    atomic_bool stopping;
    atomic_int_fast64_t crashes;
    /* Held from storing a change to mirroring and telling it, which keeps the three in one order. */
    pthread_mutex_t changes;
    /* Held briefly, for what follows. */
    pthread_mutex_t lock;
    pthread_cond_t work, run_ended;
    bool has_work, queue_moved;
    Queue queues[2]; /* local, remote */
    Run *runs;
};

/* With `lock` held. */
Run *find_run(const Scheduler *scheduler, Id id);
void wake_dispatcher(Scheduler *scheduler);

/* With `changes` held. */
void announce_job(Scheduler *scheduler, Id id);
void close_run(Run *run);

void *supervise(void *run); /* the thread of a run */

#endif
