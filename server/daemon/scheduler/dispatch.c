/* The thread that hands free cores to waiting jobs, and the scheduler's start and stop. */
#include "server/base/clock.h"
#include "server/base/memory.h"
#include "server/daemon/scheduler/state.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

Run *find_run(const Scheduler *scheduler, Id id) {
    Run *run = scheduler->runs;
    while (run && strcmp(run->grant.job.id.text, id.text) != 0) run = run->next;
    return run;
}

void wake_dispatcher(Scheduler *scheduler) {
    scheduler->has_work = true;
    pthread_cond_signal(&scheduler->work);
}

/* With `lock` held. If no thread can be had, the job goes back to the queue. */
static bool open_run(Scheduler *scheduler, const Grant *grant, Wish wish) {
    Run *run = allocate(1, sizeof *run);
    *run = (Run){.scheduler = scheduler, .grant = *grant, .wish = wish, .seconds_left = NAN, .next = scheduler->runs};
    pthread_t thread;
    if (pthread_create(&thread, NULL, supervise, run) == 0) {
        pthread_detach(thread);
        scheduler->runs = run;
        return true;
    }
    Queue *queue = &scheduler->queues[grant->job.demand.remote];
    queue_give_back(queue, grant);
    queue_add(queue, grant->user, &grant->job);
    free(run);
    return false;
}

void close_run(Run *run) {
    Scheduler *scheduler = run->scheduler;
    pthread_mutex_lock(&scheduler->lock);
    Run **link = &scheduler->runs;
    while (*link != run) link = &(*link)->next;
    *link = run->next;
    queue_give_back(&scheduler->queues[run->grant.job.demand.remote], &run->grant);
    wake_dispatcher(scheduler);
    pthread_cond_broadcast(&scheduler->run_ended);
    pthread_mutex_unlock(&scheduler->lock);
    free(run);
}

/* Read afresh each time, since the command line changes users behind the daemon's back. */
static void apply_quotas(const Policy *policy, Db *db, Queue *queue, bool remote) {
    for (Lane *lane = queue->lanes; lane; lane = lane->next) {
        User user;
        if (!lane->count || !user_by_number(db, lane->user, &user)) continue;
        if (!remote) lane->most_cores = user_quota(&user, QUOTA_CORES, policy->quotas);
        lane->held = NULL;
        if ((double)user.disk_bytes >= user_quota(&user, QUOTA_DISK, policy->quotas))
            lane->held = "room in its owner's disk quota";
        if (user.disabled) lane->held = "its owner's account, which is disabled";
        if (remote && !policy->cluster) lane->held = "Slurm, which this server is no longer set up to use";
    }
}

static double soonest_end(const Scheduler *scheduler) {
    double seconds = INFINITY;
    for (const Run *run = scheduler->runs; run; run = run->next)
        if (!run->grant.job.demand.remote) seconds = fmin(seconds, isnan(run->seconds_left) ? 0 : run->seconds_left);
    return seconds;
}

static void start_jobs(Scheduler *scheduler) {
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_read(scheduler->store);
    pthread_mutex_lock(&scheduler->lock);
    for (int remote = 0; remote < 2; remote++) {
        Queue *queue = &scheduler->queues[remote];
        apply_quotas(scheduler->policy, db, queue, remote);
        for (Grant grant; queue_take(queue, soonest_end(scheduler), &grant) && open_run(scheduler, &grant, WISH_RUN);)
            scheduler->queue_moved = true;
    }
    pthread_mutex_unlock(&scheduler->lock);
    store_finish(db, NULL);
    pthread_mutex_unlock(&scheduler->changes);
}

static void *dispatch(void *context) {
    Scheduler *scheduler = context;
    for (double tick = 0; !scheduler->stopping;) {
        start_jobs(scheduler);
        pthread_mutex_lock(&scheduler->lock);
        if (clock_steady() >= tick) {
            tick = clock_steady() + 1;
            if (scheduler->queue_moved && queue_length(&scheduler->queues[0]) + queue_length(&scheduler->queues[1]))
                news_publish(scheduler->news, (NewsItem){.kind = NEWS_QUEUE, .shared = true});
            scheduler->queue_moved = false;
        }
        while (!scheduler->has_work && wait_until(&scheduler->work, &scheduler->lock, tick)) continue;
        scheduler->has_work = false;
        pthread_mutex_unlock(&scheduler->lock);
    }
    return NULL;
}

static void take_up(Scheduler *scheduler, Db *db, const JobRecord *job) {
    Waiting waiting = {.number = job->number, .id = job->id, .demand = job->demand};
    Queue *queue = &scheduler->queues[job->demand.remote];
    bool on_cluster = job->demand.remote && job->launched && scheduler->policy->cluster;
    if (!on_cluster && job->cancelling) {
        job_mark_ended(db, job->id, STATUS_CANCELLED, NULL, NULL);
        return;
    }
    if (!on_cluster && job->status == STATUS_RUNNING) job_mark_status(db, job->id, STATUS_QUEUED);
    pthread_mutex_lock(&scheduler->lock);
    if (on_cluster) {
        Grant grant = queue_admit(queue, job->owner, &waiting);
        open_run(scheduler, &grant, job->cancelling ? WISH_CANCEL : WISH_RUN);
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
        if (job_find(db, id_at(ids, i), &job)) take_up(scheduler, db, &job);
        job_record_free(&job);
    }
    json_decref(ids);
    bool ok = store_finish(db, error);
    pthread_mutex_unlock(&scheduler->changes);
    return ok;
}

static void await_runs(Scheduler *scheduler) {
    scheduler->stopping = true;
    pthread_mutex_lock(&scheduler->lock);
    while (scheduler->runs) pthread_cond_wait(&scheduler->run_ended, &scheduler->lock);
    pthread_mutex_unlock(&scheduler->lock);
    /* A run's thread touches the scheduler until it lets go of this. */
    pthread_mutex_lock(&scheduler->changes);
    pthread_mutex_unlock(&scheduler->changes);
}

Scheduler *scheduler_start(Store *store, News *news, const Policy *policy, Error *error) {
    Scheduler *scheduler = allocate(1, sizeof *scheduler);
    *scheduler = (Scheduler){
        .store = store,
        .news = news,
        .policy = policy,
        .changes = PTHREAD_MUTEX_INITIALIZER,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .work = PTHREAD_COND_INITIALIZER,
        .run_ended = PTHREAD_COND_INITIALIZER,
        .queues = {{.cores = policy->cores, .memory_bytes = policy->memory_bytes}, {.cores = policy->cluster_jobs}}};
    if (recover(scheduler, error)) {
        errno = pthread_create(&scheduler->dispatcher, NULL, dispatch, scheduler);
        if (!errno) return scheduler;
        error_set_errno(error, "cannot start the scheduler");
    }
    await_runs(scheduler);
    scheduler_destroy(scheduler);
    return NULL;
}

void scheduler_stop(Scheduler *scheduler) {
    scheduler->stopping = true;
    pthread_mutex_lock(&scheduler->lock);
    wake_dispatcher(scheduler);
    pthread_mutex_unlock(&scheduler->lock);
    pthread_join(scheduler->dispatcher, NULL);
    await_runs(scheduler);
}

void scheduler_destroy(Scheduler *scheduler) {
    for (int remote = 0; remote < 2; remote++) queue_free(&scheduler->queues[remote]);
    free(scheduler);
}
