/* The thread that hands free cores to waiting jobs, and the scheduler's start and stop. */
#include "server/base/clock.h"
#include "server/base/memory.h"
#include "server/daemon/scheduler/state.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

/* With `lock` held. If no thread can be had, the job goes back to the queue. */
static bool open_active(Scheduler *scheduler, const Allocation *allocation, StopRequest stop_request) {
    ActiveJob *active = allocate(1, sizeof *active);
    *active = (ActiveJob){.scheduler = scheduler,
                          .allocation = *allocation,
                          .stop_request = stop_request,
                          .seconds_left = NAN,
                          .next = scheduler->active};
    pthread_t thread;
    if (pthread_create(&thread, NULL, supervise, active) == 0) {
        pthread_detach(thread);
        scheduler->active = active;
        return true;
    }
    Queue *queue = &scheduler->queues[allocation->job.demand.remote];
    queue_give_back(queue, allocation);
    queue_add(queue, allocation->owner, &allocation->job);
    free(active);
    return false;
}

/* Read afresh each time, since the command line changes users behind the daemon's back. */
static void apply_quotas(const Policy *policy, Db *db, Queue *queue, bool remote) {
    for (UserQueue *user_queue = queue->users; user_queue; user_queue = user_queue->next) {
        User user;
        if (!user_queue->count || !user_by_number(db, user_queue->owner, &user)) continue;
        if (!user.unfinished_jobs) user_queue->count = 0; /* `undular user purge` deleted them */
        if (!remote) user_queue->most_cores = user_quota(&user, QUOTA_CORES, policy->quotas);
        user_queue->held = NULL;
        if ((double)user.disk_bytes >= user_quota(&user, QUOTA_DISK, policy->quotas))
            user_queue->held = "room in its owner's disk quota";
        if (user.disabled) user_queue->held = "its owner's account, which is disabled";
        if (remote && !policy->cluster) user_queue->held = "Slurm, which this server is no longer set up to use";
    }
}

static double soonest_end(const Scheduler *scheduler) {
    double seconds = INFINITY;
    for (const ActiveJob *active = scheduler->active; active; active = active->next)
        if (!active->allocation.job.demand.remote)
            seconds = fmin(seconds, isnan(active->seconds_left) ? 0 : active->seconds_left);
    return seconds;
}

static void start_jobs(Scheduler *scheduler) {
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_read(scheduler->store);
    double free_bytes = (double)store_free_bytes(scheduler->store);
    pthread_mutex_lock(&scheduler->lock);
    for (int remote = 0; remote < 2; remote++) apply_quotas(scheduler->policy, db, &scheduler->queues[remote], remote);
    hold_for_disk(scheduler, free_bytes);
    for (Queue *queue = scheduler->queues; queue < scheduler->queues + 2; queue++)
        for (Allocation allocation; queue_take(queue, soonest_end(scheduler), &allocation) &&
                                    open_active(scheduler, &allocation, STOP_NONE);) {
            scheduler->queue_moved = true;
            hold_for_disk(scheduler, free_bytes);
        }
    bool short_of_disk = scheduler->held_for_disk || free_bytes < scheduler->policy->least_free_bytes;
    pthread_mutex_unlock(&scheduler->lock);
    store_finish(db, NULL);
    pthread_mutex_unlock(&scheduler->changes);
    if (short_of_disk) store_empty_cache(scheduler->store);
}

static void *dispatch(void *context) {
    Scheduler *scheduler = context;
    for (double tick = 0; !scheduler->stopping;) {
        start_jobs(scheduler);
        pthread_mutex_lock(&scheduler->lock);
        if (clock_steady() >= tick) {
            tick = clock_steady() + 1;
            if (scheduler->queue_moved && queue_length(&scheduler->queues[0]) + queue_length(&scheduler->queues[1]))
                feed_publish(scheduler->feed, (FeedItem){.kind = FEED_QUEUE, .shared = true});
            scheduler->queue_moved = false;
        }
        while (!scheduler->has_work && wait_until(&scheduler->work, &scheduler->lock, tick)) continue;
        scheduler->has_work = false;
        pthread_mutex_unlock(&scheduler->lock);
    }
    return NULL;
}

static void recover_job(Scheduler *scheduler, Db *db, const JobRecord *job) {
    QueuedJob waiting = queued_job_of(job);
    Queue *queue = &scheduler->queues[job->demand.remote];
    bool on_cluster = job->demand.remote && job->launched && scheduler->policy->cluster;
    if (!on_cluster && job->cancelling) {
        job_mark_ended(db, job->id, STATUS_CANCELLED, NULL, NULL);
        return;
    }
    if (!on_cluster && job->status == STATUS_RUNNING) job_mark_status(db, job->id, STATUS_QUEUED);
    pthread_mutex_lock(&scheduler->lock);
    if (on_cluster) {
        Allocation allocation = queue_admit(queue, job->owner, &waiting);
        open_active(scheduler, &allocation, job->cancelling ? STOP_TO_CANCEL : STOP_NONE);
    } else {
        queue_add(queue, job->owner, &waiting);
    }
    pthread_mutex_unlock(&scheduler->lock);
}

static bool recover(Scheduler *scheduler, Error *error) {
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_write(scheduler->store, SURVIVES_KILL);
    json_t *ids = jobs_unfinished(db);
    for (size_t i = 0; i < json_array_size(ids); i++) {
        JobRecord job;
        if (job_find(db, id_at(ids, i), &job)) recover_job(scheduler, db, &job);
        job_record_free(&job);
    }
    json_decref(ids);
    bool ok = store_finish(db, error);
    pthread_mutex_unlock(&scheduler->changes);
    return ok;
}

static void await_active_jobs(Scheduler *scheduler) {
    scheduler->stopping = true;
    pthread_mutex_lock(&scheduler->lock);
    while (scheduler->active) pthread_cond_wait(&scheduler->job_left, &scheduler->lock);
    pthread_mutex_unlock(&scheduler->lock);
    /* An active job's thread touches the scheduler until it lets go of this. */
    pthread_mutex_lock(&scheduler->changes);
    pthread_mutex_unlock(&scheduler->changes);
}

Scheduler *scheduler_start(Store *store, Feed *feed, const Policy *policy, Error *error) {
    Scheduler *scheduler = allocate(1, sizeof *scheduler);
    *scheduler = (Scheduler){
        .store = store,
        .feed = feed,
        .policy = policy,
        .capacity_bytes = (double)store_capacity_bytes(store),
        .changes = PTHREAD_MUTEX_INITIALIZER,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .queues = {{.cores = policy->cores, .memory_bytes = policy->memory_bytes}, {.cores = policy->cluster_jobs}}};
    condition_init(&scheduler->work);
    condition_init(&scheduler->job_left);
    if (recover(scheduler, error)) {
        errno = pthread_create(&scheduler->dispatcher, NULL, dispatch, scheduler);
        if (!errno) return scheduler;
        error_set_errno(error, "cannot start the scheduler");
    }
    await_active_jobs(scheduler);
    scheduler_destroy(scheduler);
    return NULL;
}

void scheduler_stop(Scheduler *scheduler) {
    scheduler->stopping = true;
    pthread_mutex_lock(&scheduler->lock);
    wake_dispatcher(scheduler);
    pthread_mutex_unlock(&scheduler->lock);
    pthread_join(scheduler->dispatcher, NULL);
    await_active_jobs(scheduler);
}

void scheduler_destroy(Scheduler *scheduler) {
    for (int remote = 0; remote < 2; remote++) queue_free(&scheduler->queues[remote]);
    free(scheduler);
}
