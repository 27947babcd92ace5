/* Estimates of time for this machine, from trial runs of the real solver.
 *
 * Jobs that differ only in numbers share one trial. Its result is kept for each build and processor, in the folder
 * $UNDULAR_CACHE, or else in ~/.cache/undular. */
#ifndef SERVER_WORKER_CALIBRATION_H
#define SERVER_WORKER_CALIBRATION_H

#include "api/job.h"

/* Replaces the times in job->cost. `known` is an object that remembers trials where the cache cannot be written.
 * Without `may_run_trial`, a job that needs one is left as it is, and the result is false. */
bool calibrate_cost(Job *job, json_t *known, bool may_run_trial);

#endif
