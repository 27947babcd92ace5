/* Waiting between threads. */
#ifndef SERVER_DAEMON_SCHEDULER_SYNC_H
#define SERVER_DAEMON_SCHEDULER_SYNC_H

#include <pthread.h>
#include <stdbool.h>

void condition_init(pthread_cond_t *condition); /* for wait_until */

/* Waits on `condition` until `deadline` by clock_steady. False once that has passed. */
bool wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double deadline);

#endif
