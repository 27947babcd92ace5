/* Progress, for the daemon in progress.json and for people as a bar. */
#ifndef SERVER_WORKER_PROGRESS_H
#define SERVER_WORKER_PROGRESS_H

#include "server/worker/worker.h"

void progress_write(const char *folder, const WorkerProgress *progress); /* a failure is no harm */
void progress_draw(const WorkerProgress *progress);

#endif
