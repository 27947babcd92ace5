/* One run of a job, from its file to its summary. */
#ifndef SERVER_WORKER_RUN_H
#define SERVER_WORKER_RUN_H

#include "server/base/team.h"
#include "server/worker/settings.h"
#include "server/worker/worker.h"

/* Collective. Says what it has to say on stderr and in the log. */
WorkerExit run_job(const RunSettings *settings, const Team *team);

#endif
