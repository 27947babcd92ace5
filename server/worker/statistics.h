/* statistics.csv. It is worked out from gauges.csv, so it needs no place in a checkpoint. */
#ifndef SERVER_WORKER_STATISTICS_H
#define SERVER_WORKER_STATISTICS_H

#include "api/job.h"
#include "server/base/error.h"

/* For a water run that has published all its `readings`, the rows of gauges.csv. Adds to the summary too. */
bool statistics_write(const char *folder, const Job *job, int64_t readings, json_t *summary, Error *error);

#endif
