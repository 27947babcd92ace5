/* The life of jobs: queued, run, stopped, run again. Every change is stored before it is acted on or told,
 * so the daemon may be killed at any moment. Thread-safe. Call these holding no database connection,
 * unless they take one. */
#ifndef SERVER_DAEMON_SCHEDULER_SCHEDULER_H
#define SERVER_DAEMON_SCHEDULER_SCHEDULER_H

#include "server/daemon/scheduler/feed.h"
#include "server/daemon/scheduler/policy.h"

typedef struct Scheduler Scheduler;

/* Takes up the jobs that an earlier daemon left unfinished. The arguments outlive the scheduler. */
Scheduler *scheduler_start(Store *store, Feed *feed, const Policy *policy, Error *error);
/* Has local workers checkpoint, and waits for them. Their jobs go back to the queue. */
void scheduler_stop(Scheduler *scheduler);
void scheduler_destroy(Scheduler *scheduler);

/* Refusals are ERROR_BAD_INPUT, with one of these as the code. */
enum { REFUSED_QUOTA = -1, REFUSED_STATE = -2 };

typedef struct {
    int64_t owner;
    NewJob *jobs;
    size_t count;
    const char *sweep_name; /* NULL unless the jobs make a sweep */
    const json_t *sweep_parameters;
    const char *idempotency_key; /* or NULL */
    Digest digest;               /* of the request */
} Submission;

/* Queues all of the jobs or none. `made` gets the id of the sweep, or else of the job; for a key that has
 * been used, that of the first time. */
bool scheduler_submit(Scheduler *scheduler, Submission *submission, Id *made, Error *error);
bool scheduler_continue(Scheduler *scheduler, int64_t owner, NewJob *changed, Error *error);
/* Queues those of a sweep's jobs again that ended with one of `statuses`, a bit for each. */
bool scheduler_continue_sweep(Scheduler *scheduler, const SweepRecord *sweep, unsigned statuses, Error *error);

/* These take an array of ids, and wait for the workers to leave. */
bool scheduler_cancel(Scheduler *scheduler, const json_t *ids, Error *error);
bool scheduler_delete(Scheduler *scheduler, const json_t *ids, Error *error);

/* Deletes the jobs that have passed the policy's expiry. */
void scheduler_expire(Scheduler *scheduler);

bool scheduler_change_job(Scheduler *scheduler, Id job, const Change *change, Error *error);
bool scheduler_change_sweep(Scheduler *scheduler, Id sweep, const Change *change, Error *error);

/* The API's Job. May be called with a connection held. */
json_t *scheduler_describe(Scheduler *scheduler, const JobRecord *job);

typedef struct {
    int cores_used;
    double memory_used;
    int64_t queued, running;
    bool held_for_disk; /* some job waits for room on it */
    int64_t crashes;    /* of workers, since the daemon started */
} Load;

Load scheduler_load(Scheduler *scheduler);
int scheduler_cores_of(Scheduler *scheduler, int64_t user);

#endif
