/* One run of a job, from its file to its summary. */
#ifndef SERVER_RUN_RUN_H
#define SERVER_RUN_RUN_H

#include "server/run/settings.h"
#include "server/run/worker.h"
#include "server/util/team.h"

/* Collective. Says what it has to say on stderr and in the log. */
WorkerExit run_job(const RunSettings *settings, const Team *team);

#endif
