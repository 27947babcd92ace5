/* The list of jobs that have left the queue. */
#include "server/daemon/scheduler/state.h"

#include <stdlib.h>
#include <string.h>

ActiveJob *find_active(const Scheduler *scheduler, Id id) {
    ActiveJob *active = scheduler->active;
    while (active && strcmp(active->allocation.job.id.text, id.text) != 0) active = active->next;
    return active;
}

void wake_dispatcher(Scheduler *scheduler) {
    scheduler->has_work = true;
    pthread_cond_signal(&scheduler->work);
}

void close_active(ActiveJob *active) {
    Scheduler *scheduler = active->scheduler;
    pthread_mutex_lock(&scheduler->lock);
    ActiveJob **link = &scheduler->active;
    while (*link != active) link = &(*link)->next;
    *link = active->next;
    queue_give_back(&scheduler->queues[active->allocation.job.demand.remote], &active->allocation);
    wake_dispatcher(scheduler);
    pthread_cond_broadcast(&scheduler->job_left);
    pthread_mutex_unlock(&scheduler->lock);
    free(active);
}
