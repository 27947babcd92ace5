/* Whether the disk has room for a job. A job that finds none waits in the queue, and so does one that ran out of it. */
#include "server/base/clock.h"
#include "server/daemon/scheduler/state.h"

#include <math.h>

/* Estimates are of sizes before compression, and may be many times too large. So a job claims no more than this,
 * and is paused later if the disk does run short. */
static const double MOST_CLAIMED_BYTES = 1e9, MOST_CLAIMED_SHARE = 0.25;
static const double MOST_RETRY_SECONDS = 600;

static double claim_of(const Scheduler *scheduler, const QueuedJob *job, double written_bytes) {
    double most = fmin(MOST_CLAIMED_BYTES, MOST_CLAIMED_SHARE * scheduler->capacity_bytes);
    return fmin(fmax(job->demand.disk_bytes - written_bytes, 0), most);
}

/* The disk can fill where it seemed to have room: by a large checkpoint, or at a quota of the file system. */
static bool is_backing_off(const Scheduler *scheduler, const QueuedJob *job, double free_bytes) {
    return clock_steady() < job->retry_at && free_bytes < job->free_bytes_then + scheduler->policy->least_free_bytes;
}

void hold_for_disk(Scheduler *scheduler, double free_bytes) {
    double room = free_bytes - scheduler->policy->least_free_bytes;
    for (const ActiveJob *active = scheduler->active; active; active = active->next) {
        const QueuedJob *job = &active->allocation.job;
        room -= claim_of(scheduler, job, active->loaded ? (double)active->usage.disk_bytes : job->written_bytes);
    }
    bool held = false;
    for (int remote = 0; remote < 2; remote++)
        for (UserQueue *user = scheduler->queues[remote].users; user; user = user->next) {
            const QueuedJob *first = user->jobs;
            bool lacks = user->count && !user->held &&
                         (claim_of(scheduler, first, first->written_bytes) > room ||
                          is_backing_off(scheduler, first, free_bytes));
            scheduler->queue_moved |= lacks != user->lacks_disk;
            held |= user->lacks_disk = lacks;
        }
    scheduler->held_for_disk = held;
}

/* At half of the margin, so that a job does not stop as soon as it has started. */
bool must_pause_for_disk(const Scheduler *scheduler) {
    return (double)store_free_bytes(scheduler->store) < scheduler->policy->least_free_bytes / 2;
}

void note_full_disk(const Scheduler *scheduler, QueuedJob *job, double written_bytes) {
    job->written_bytes = written_bytes;
    job->free_bytes_then = (double)store_free_bytes(scheduler->store);
    job->retry_at = clock_steady() + fmin(exp2(job->full_disks++), MOST_RETRY_SECONDS);
}
