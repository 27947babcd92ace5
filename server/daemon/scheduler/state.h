/* What the files of the scheduler share. Locks are taken in the order `changes`, a database connection, `lock`. */
#ifndef SERVER_DAEMON_SCHEDULER_STATE_H
#define SERVER_DAEMON_SCHEDULER_STATE_H

#include "server/daemon/scheduler/queue.h"
#include "server/daemon/scheduler/scheduler.h"
#include "server/daemon/scheduler/sync.h"

#include <stdatomic.h>

typedef enum { STOP_NONE, STOP_TO_CANCEL, STOP_TO_DELETE } StopRequest;

/* A job that has left the queue, and is watched by a thread of its own. */
typedef struct ActiveJob {
    Scheduler *scheduler;
    Allocation allocation;
    _Atomic StopRequest stop_request;
    /* Written by its thread with `lock` held. */
    bool loaded; /* `usage` is set */
    JobUsage usage;
    double seconds_left;
    char pending[BACKEND_TEXT]; /* why the cluster has not started it */
    struct ActiveJob *next;
} ActiveJob;

struct Scheduler {
    Store *store;
    Feed *feed;
    const Policy *policy;
    double capacity_bytes; /* of the disk */
    pthread_t dispatcher;
    atomic_bool stopping;
    atomic_int_fast64_t crashes;
    /* Held from storing a change to mirroring and telling it, which keeps the three in one order. */
    pthread_mutex_t changes;
    /* Held briefly, for what follows. */
    pthread_mutex_t lock;
    pthread_cond_t work, job_left;
    bool has_work, queue_moved;
    bool held_for_disk; /* some job waits for room on it */
    Queue queues[2];    /* local, remote */
    ActiveJob *active;
};

/* With `lock` held. */
ActiveJob *find_active(const Scheduler *scheduler, Id id);
void wake_dispatcher(Scheduler *scheduler);
void hold_for_disk(Scheduler *scheduler, double free_bytes); /* sets every user's `lacks_disk` */
void note_full_disk(const Scheduler *scheduler, QueuedJob *job, double written_bytes);

/* With `changes` held. */
void announce_job(Scheduler *scheduler, Id id);
void close_active(ActiveJob *active, bool wait_for_disk); /* which puts it back into the queue */

/* With no lock held. */
bool must_pause_for_disk(const Scheduler *scheduler);

static inline QueuedJob queued_job_of(const JobRecord *job) {
    return (QueuedJob){
        .number = job->number, .id = job->id, .demand = job->demand, .written_bytes = (double)job->usage.disk_bytes};
}

void *supervise(void *active); /* the thread of an active job */

#endif
