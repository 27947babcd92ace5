/* Requests to stop, by signal. */
#ifndef SERVER_WORKER_SIGNALS_H
#define SERVER_WORKER_SIGNALS_H

#include <stdbool.h>

void catch_stop_signals(void);
bool stop_requested(void);

#endif
