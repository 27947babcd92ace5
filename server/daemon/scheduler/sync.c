#include "server/daemon/scheduler/sync.h"

#include <math.h>
#include <time.h>

bool wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double deadline) {
    struct timespec limit = {.tv_sec = (time_t)deadline, .tv_nsec = (long)((deadline - floor(deadline)) * 1e9)};
    return pthread_cond_clockwait(condition, lock, CLOCK_MONOTONIC, &limit) == 0;
}
