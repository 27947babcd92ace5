/* What Slurm says of our jobs. One call of squeue serves all of them. Threads may ask at once. */
#ifndef SERVER_DAEMON_SLURM_QUEUE_H
#define SERVER_DAEMON_SLURM_QUEUE_H

#include "server/daemon/scheduler/backend.h"

typedef struct {
    long long id; /* 0 if Slurm lists no such job */
    TaskState state;
    bool never_fits; /* it is pending for more than the partition has */
} SlurmJob;

/* Finds the job called `name` that has `id`, or with an `id` of 0, the one that has not ended. The answer
 * is no older than `since` on clock_steady. If squeue fails, returns false with the cause in the detail. */
bool slurm_find(const char *name, long long id, double since, SlurmJob *job);

#endif
