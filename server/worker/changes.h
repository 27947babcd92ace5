/* Whether a job, given again to resume a run, is still the job that the run began with. */
#ifndef SERVER_WORKER_CHANGES_H
#define SERVER_WORKER_CHANGES_H

#include "api/job.h"
#include "server/base/error.h"

typedef struct {
    json_t *document;       /* as the user wrote it */
    const Job *job;         /* decoded */
    const json_t *resolved; /* with the file names of a result folder */
} GivenJob;

/* `stored` is the run's job.json, and `first_end` the end time that it had before any continuing. Names,
 * resources, `verify` and the end time may differ. So may what the user left to "auto", which stays as it was. */
bool check_unchanged(const GivenJob *given, const json_t *stored, double first_end, Error *error);

double end_time_of(const json_t *document);

#endif
