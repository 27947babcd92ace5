/* Saves a run to a checkpoint, and restores it from one. Both are collective, and leave a failure in run->error. */
#ifndef SERVER_WORKER_SAVING_H
#define SERVER_WORKER_SAVING_H

#include "server/worker/state.h"

bool save_run(Run *run);

/* A checkpoint that cannot be used costs time but no results, since they are computed again. */
bool restore_run(Run *run);

/* Whether the last frame is one that a longer run would have too. */
bool ends_on_regular_frame(const Job *job);

#endif
