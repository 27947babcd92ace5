/* Where a job's worker runs: on this machine, or on a cluster.
 *
 * Every job that has left the queue is watched by a thread of its own, which makes all the calls
 * for its task. So a call may block, and calls for different tasks come at the same time.
 *
 * A back end only starts, watches and stops the worker. Progress and the outcome are read from the
 * result folder; if a task ends with no outcome there, the job is started again from its checkpoint. */
#ifndef SERVER_DAEMON_SCHEDULER_BACKEND_H
#define SERVER_DAEMON_SCHEDULER_BACKEND_H

#include <stdbool.h>
#include <stdint.h>

enum { BACKEND_TEXT = 400 };

/* No string here holds a user's text. Paths are absolute. */
typedef struct {
    const char *id;               /* lower-case letters and digits */
    const char *folder;           /* the job's own; a back end may keep files there, named after itself */
    const char *result;           /* the worker's --out */
    const char *log;              /* the worker's stdout and stderr are appended to it */
    const char *program;          /* undular, or undular-mpi if ranks > 1 */
    const char *const *arguments; /* "run", ..., NULL */
    int threads, ranks;           /* threads are per rank */
    double memory_bytes;          /* estimate over all ranks */
    double cpu_seconds;           /* estimate on one core */
} Launch;

typedef enum {
    TASK_PENDING, /* `detail` says why; the job shows as queued */
    TASK_RUNNING,
    TASK_ENDED,    /* without an outcome this counts as a crash; `detail` says how it ended */
    TASK_EVICTED,  /* ended by the cluster (preempted, time limit, node failure, scancel): not a crash */
    TASK_REJECTED, /* the cluster will never run it; `detail` is the job's error */
} TaskPhase;

typedef struct {
    TaskPhase phase;
    char detail[BACKEND_TEXT];
    bool refused; /* the worker is known to have given up, so starting it again would not help */
} TaskState;

typedef struct Backend Backend;
struct Backend {
    const char *name;
    /* True if tasks use another machine's cores and carry on while the daemon is down. */
    bool remote;
    /* Starts the worker and returns its task, or NULL with a sentence in `error`, which fails the job.
     * If an earlier daemon's task for this folder is still alive, returns that one instead, even if that
     * daemon was killed in the middle of this call: a job never runs twice at once.
     * `launch` outlives the task. */
    void *(*start)(Backend *backend, const Launch *launch, char error[BACKEND_TEXT]);
    /* Waits for a change for at most about `seconds` (a tenth or so), and reports the latest known state. */
    void (*watch)(void *task, double seconds, TaskState *state);
    /* Sends the worker SIGTERM, on which it checkpoints and leaves, or with `force` SIGKILL.
     * `watch` is then called until the task has ended. */
    void (*stop)(void *task, bool force);
    /* Frees the task. A remote one that has not ended carries on. */
    void (*release)(void *task);
};

/* The `slurm-*` settings of the daemon. Strings are NULL when unset. */
typedef struct {
    int64_t min_cells;               /* jobs of at least this many cells go to Slurm */
    const char *partition, *account; /* for sbatch */
    const char *options;             /* more options for sbatch, from the administrator, split at spaces */
    const char *mpi;                 /* for srun --mpi; "pmix" by default */
    double poll_seconds;             /* between two squeue calls */
} SlurmSettings;

Backend *local_backend(void);

/* In server/daemon/slurm. `settings` outlives the back end. Returns NULL with a sentence in `error`. */
Backend *slurm_backend(const SlurmSettings *settings, char error[BACKEND_TEXT]);

#endif
