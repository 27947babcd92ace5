/* A trial run: a few steps of a job on a small grid, timed on one thread of this machine. */
#ifndef SERVER_WORKER_TRIAL_H
#define SERVER_WORKER_TRIAL_H

#include "api/job.h"

#define TRIAL_MOST_CELLS 262144.0 /* enough to leave the processor's fast caches */

/* Processor seconds. */
typedef struct {
    double start, step, frame; /* for each cell */
    double gauge_read;         /* for each gauge, in a step that has a sample */
    double gauge_write;        /* for each value of gauges.csv */
} UnitCosts;

/* Takes about a tenth of a second. False if the solver refuses the job on the small grid. */
bool trial_run(const Job *job, UnitCosts *costs);

bool bed_moves_briefly(const UndSetup *setup); /* in which case the trial leaves the motion out of its steps */

#endif
