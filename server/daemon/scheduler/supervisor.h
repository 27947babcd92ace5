/* The thread of one active job, as supervise.c and outcome.c share it. */
#ifndef SERVER_DAEMON_SCHEDULER_SUPERVISOR_H
#define SERVER_DAEMON_SCHEDULER_SUPERVISOR_H

#include "server/daemon/scheduler/job_log.h"
#include "server/daemon/scheduler/state.h"

/* Crashes or evictions in a row, with no progress between them. */
typedef struct {
    int count;
    double progress; /* the furthest at which one happened */
} Streak;

typedef struct {
    ActiveJob *active;
    Scheduler *scheduler;
    Backend *backend;
    Id id;
    JobRecord job; /* as it was on leaving the queue, but for its status */
    Path folder, result, task_file, inputs;
    JobLog log;
    double earlier_summary; /* when the one that the latest worker found was written */
    JobUsage usage;
    double next_quota_check;
    Streak crashes, evictions;
    JobStatus outcome; /* queued: to be started again later */
    json_t *summary;
    Error failure;    /* a message here fails the job */
    bool out_of_disk; /* sends it back to the queue */
} Supervisor;

static inline bool has_failed(const Supervisor *supervisor) { return supervisor->failure.message[0]; }

static inline bool should_stop(const Supervisor *supervisor) {
    return has_failed(supervisor) || supervisor->out_of_disk || supervisor->active->stop_request != STOP_NONE ||
           supervisor->scheduler->stopping;
}

double read_progress(Supervisor *supervisor); /* returns the seconds left */
double summary_written_at(const Supervisor *supervisor);
void read_outcome(Supervisor *supervisor); /* notes a success */

/* Decides from the result folder and the task's last state whether the job succeeded, failed, or is to go on. */
void assess_exit(Supervisor *supervisor, const TaskState *state);
void fail_unless_out_of_disk(Supervisor *supervisor, const char *message);

#endif
