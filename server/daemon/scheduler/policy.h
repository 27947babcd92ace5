/* What the server lets jobs have, and whether a job can ever run on it. */
#ifndef SERVER_DAEMON_SCHEDULER_POLICY_H
#define SERVER_DAEMON_SCHEDULER_POLICY_H

#include "server/daemon/scheduler/backend.h"
#include "server/daemon/store/jobs.h"
#include "server/daemon/store/users.h"

typedef struct {
    int cores;
    double memory_bytes;
    int64_t quotas[QUOTA_COUNT]; /* for users who have none of their own */
    int most_crashes;            /* in a row, with no progress between */
    int most_evictions;          /* the same */
    double least_free_bytes;     /* that jobs leave on the disk */
    double expiry_seconds;       /* from a job's end to its deletion; 0 for never */
    double checkpoint_seconds;   /* 0 leaves it to the worker */
    Path program, mpi_program;
    Backend *cluster; /* or NULL */
    int64_t cluster_min_cells;
    int cluster_jobs;    /* handed over at once */
    int cluster_threads; /* per rank, for jobs that leave them open; 0 takes what a local job would */
} Policy;

int policy_cores_for(const Policy *policy, const User *user); /* the most that one of their jobs may have */

void policy_warn_of_disk(const Policy *policy, const Store *store, const User *user, double bytes, json_t *warnings);

/* Decides where the job of a valid check `report` runs. If it never could, appends faults that give the
 * numbers and returns false. Doubts join the report's warnings. */
bool policy_admit(const Policy *policy, const Store *store, const User *user, json_t *report, bool flexible,
                  Demand *demand, json_t *errors);

#endif
