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

void close_active(ActiveJob *active, bool wait_for_disk) {
    Scheduler *scheduler = active->scheduler;
    pthread_mutex_lock(&scheduler->lock);
    ActiveJob **link = &scheduler->active;
    while (*link != active) link = &(*link)->next;
    *link = active->next;
    Queue *queue = &scheduler->queues[active->allocation.job.demand.remote];
    queue_give_back(queue, &active->allocation);
    if (wait_for_disk) {
        QueuedJob *job = &active->allocation.job;
        note_full_disk(scheduler, job, active->loaded ? (double)active->usage.disk_bytes : job->written_bytes);
        queue_add(queue, active->allocation.owner, job);
        hold_for_disk(scheduler, job->free_bytes_then);
    }
    wake_dispatcher(scheduler);
    pthread_cond_broadcast(&scheduler->job_left);
    pthread_mutex_unlock(&scheduler->lock);
    free(active);
}
