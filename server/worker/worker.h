/* The worker, as those who start it see it:
 *
 *     undular run JOB.json --out DIR --resume --threads N --inputs FILES --quiet
 *     mpirun -n RANKS undular-mpi run ...the same...
 *
 * --resume does the right thing whatever DIR holds: it starts a new run, goes on from the last
 * checkpoint, or leaves a finished run alone. If time.end in JOB.json (or --end) is later than the
 * run's, it continues to that time at the same frame interval. Any other change to what is computed
 * is refused, and DIR is left untouched. JOB.json should not be DIR/job.json, which the worker writes,
 * unless the worker wrote it.
 *
 * With --inputs, {"file": NAME} is FILES/NAME and NAME cannot be a path. A resumed run uses its own
 * copies in DIR/inputs if the originals are gone. With --quiet, only errors go to stderr, which may
 * be DIR/log opened for appending. --checkpoint-every SECONDS (or UNDULAR_CHECKPOINT_SECONDS) sets
 * the wall time between checkpoints.
 *
 * SIGTERM, SIGINT, SIGHUP and SIGUSR1 make it write a checkpoint and exit with WORKER_STOPPED. Send
 * mpirun SIGUSR1, which it passes on. SIGKILL is safe at any moment.
 *
 * It reports through DIR alone. summary.json has `status` "running" from the start, and "succeeded",
 * "failed" (with the text `error`, and `disk_full` if that was the cause) or "stopped" as the worker's last act, so
 * "running" with no lock held means that it was killed. A worker that refuses to start (WORKER_BAD_INPUT, WORKER_BUSY,
 * or a disk with no room at all) may write no summary, and says why on stderr. */
#ifndef SERVER_WORKER_WORKER_H
#define SERVER_WORKER_WORKER_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

typedef enum {
    WORKER_SUCCEEDED = 0,
    WORKER_FAILED = 1,
    WORKER_BAD_INPUT = 2,
    WORKER_STOPPED = 3,
    WORKER_BUSY = 4 /* another process is running in DIR */
} WorkerExit;

/* DIR/progress.json, replaced up to five times a second and at the end. */
typedef struct {
    double fraction;     /* 0 to 1, counting the error estimate */
    double time;         /* simulated */
    double seconds_left; /* NaN while unknown */
    int64_t steps;
    int64_t frames; /* readable so far; after a kill it falls back to the checkpoint's count */
    bool verifying;
} WorkerProgress;

bool worker_read_progress(const char *folder, WorkerProgress *progress); /* false if there is none yet */

typedef enum { RUN_ABSENT, RUN_RUNNING, RUN_SUCCEEDED, RUN_FAILED, RUN_STOPPED } RunStatus;

/* `summary`, unless NULL, gets summary.json (a new reference) or NULL. */
RunStatus worker_read_summary(const char *folder, json_t **summary);

/* Whether a live worker holds DIR's lock. `process`, unless NULL, gets its id, which means
 * something only if it runs on this machine. */
bool worker_is_running(const char *folder, pid_t *process);

#endif
