/* What Slurm says of our jobs. One call of squeue serves all of them. Threads may ask at once. */
#ifndef SERVER_DAEMON_SLURM_QUEUE_H
#define SERVER_DAEMON_SLURM_QUEUE_H

#include "server/daemon/scheduler/backend.h"

enum { SLURM_NAMES = 200 };

typedef struct {
    long long id; /* 0 if Slurm lists no such job */
    char cluster[SLURM_NAMES], partitions[SLURM_NAMES];
    double time_limit; /* in seconds, or NaN */
    TaskState state;
    bool exceeds_partition; /* it is pending because it is too large or long for one of them */
} SlurmJob;

/* Finds the job called `name` that has `id`, or with an `id` of 0, the one that has not ended. `clusters` is as for
 * slurm_command_on. The answer is no older than `since` on clock_steady. If squeue fails, returns false with the
 * cause in the detail. */
bool slurm_find(const char *clusters, const char *name, long long id, double since, SlurmJob *job);

/* Whether a job that exceeds a partition, and needs `cores`, could run in none of its partitions on `clusters`. */
bool slurm_never_fits(const char *clusters, const SlurmJob *job, int cores);

#endif
