/* The error estimate of a finished run. Its companion runs have checkpoints of their own, in
 * DIR/checkpoint/verify, so that it survives being stopped as the run does. */
#ifndef SERVER_WORKER_VERIFY_H
#define SERVER_WORKER_VERIFY_H

#include "server/worker/state.h"

/* Collective. Adds the estimate or a warning to the summary, or sets run->stopped. The run stands even if its
 * companions fail. `report` is called whenever progress is due. */
void verify_run(Run *run, bool (*report)(Run *run));

#endif
