/* summary.json. */
#ifndef SERVER_WORKER_SUMMARY_H
#define SERVER_WORKER_SUMMARY_H

#include "api/job.h"
#include "server/base/error.h"
#include "server/worker/worker.h"

/* Over every start of a run, as far as its checkpoints remember. */
typedef struct {
    double wall_seconds, cpu_seconds;
    double stepping_seconds; /* of wall time, inside the solver */
} Effort;

/* `continued_from` is the end time that the run first had, or 0 if it has never been continued. */
json_t *summary_create(const Job *job, double continued_from);

void summary_add_run(json_t *summary, const Job *job, const UndSolver *solver, const UndTotals *totals,
                     const Effort *effort, int64_t frames);
void summary_add_estimate(json_t *summary, const Job *job, const UndEstimate *estimate);

/* Also logs it. */
void summary_add_warning(json_t *summary, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Collective. The log gets them only once the run is over, so that restarts do not repeat them. */
void summary_add_solver_warnings(json_t *summary, const UndSolver *solver, bool run_is_over);

/* A run's end is recorded on a full disk too, in the room that its first summary took. */
bool summary_write(const char *folder, json_t *summary, RunStatus status, Error *error);

#endif
