/* Before any stepping: reads the job, takes the folder, and decides where to go on from. Whatever can be
 * refused is refused before the folder changes. */
#ifndef SERVER_WORKER_START_H
#define SERVER_WORKER_START_H

#include "server/worker/checkpoint.h"
#include "server/worker/settings.h"

typedef struct {
    Job *job;
    json_t *summary; /* "running", and already in the folder */
    Checkpoint checkpoint;
} Start;

/* Collective. Returns false, with the exit status, if there is nothing to run. */
bool start_run(const RunSettings *settings, const Team *team, Start *start, WorkerExit *status);

/* Reads a job file, and appends what is wrong with it to `errors`. "-" is stdin. */
json_t *read_job_document(const char *path, json_t *errors);

#endif
