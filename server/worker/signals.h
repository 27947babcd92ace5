/* Requests to stop, by signal. */
#ifndef SERVER_WORKER_SIGNALS_H
#define SERVER_WORKER_SIGNALS_H

#include <stdbool.h>

void catch_stop_signals(void);
bool stop_requested(void);

/* While this is on, a request ends the process at once with WORKER_STOPPED. It is for work that leaves nothing to
 * save. */
void stop_at_once(bool on);

#endif
