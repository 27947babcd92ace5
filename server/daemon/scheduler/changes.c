/* What users do to jobs. */
#include "server/base/clock.h"
#include "server/base/memory.h"
#include "server/base/size.h"
#include "server/daemon/scheduler/state.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ANNOUNCED = 100, /* beyond this many jobs at once, followers are told to look for themselves */
    LEAVING_SECONDS = 30,
    LEAST_FREE_BYTES = 1 << 20
};

static bool refuse(Error *error, int code) {
    error->code = code;
    return false;
}

static bool has_room(Scheduler *scheduler, Db *db, int64_t owner, size_t count, Error *error) {
    User user = {0};
    user_by_number(db, owner, &user);
    double jobs = user_quota(&user, QUOTA_JOBS, scheduler->policy->quotas);
    double disk = user_quota(&user, QUOTA_DISK, scheduler->policy->quotas);
    if ((double)user.unfinished_jobs + (double)count > jobs) {
        error_set(error, ERROR_BAD_INPUT,
                  "You have %lld jobs queued or running, and %zu more would pass your quota of %.0f.",
                  (long long)user.unfinished_jobs, count, jobs);
        return refuse(error, REFUSED_QUOTA);
    }
    if ((double)user.disk_bytes >= disk) {
        error_set(error, ERROR_BAD_INPUT, "Your jobs and files take %s, and your disk quota is %s. Delete some first.",
                  size_text((double)user.disk_bytes).text, size_text(disk).text);
        return refuse(error, REFUSED_QUOTA);
    }
    errno = ENOSPC;
    return store_free_bytes(scheduler->store) >= LEAST_FREE_BYTES || FAIL_ERRNO(error, "cannot take on a job");
}

static void announce_reset(Scheduler *scheduler, int64_t owner, bool shared) {
    feed_publish(scheduler->feed, (FeedItem){.kind = FEED_RESET, .owner = owner, .shared = shared});
}

static void enqueue(Scheduler *scheduler, int64_t owner, const NewJob *jobs, size_t count) {
    pthread_mutex_lock(&scheduler->lock);
    for (const NewJob *job = jobs; job < jobs + count; job++)
        queue_add(&scheduler->queues[job->demand.remote], owner,
                  &(QueuedJob){.number = job->number, .id = job->id, .demand = job->demand});
    scheduler->queue_moved = true;
    wake_dispatcher(scheduler);
    pthread_mutex_unlock(&scheduler->lock);
    if (count > MOST_ANNOUNCED)
        announce_reset(scheduler, owner, false);
    else
        for (size_t i = 0; i < count; i++) announce_job(scheduler, jobs[i].id);
}

static Id store_submission(Db *db, Submission *submission) {
    Id sweep = submission->sweep_name ? id_new() : (Id){0};
    if (submission->sweep_name)
        sweep_add(db, submission->owner, sweep, submission->sweep_name, submission->sweep_parameters);
    for (NewJob *job = submission->jobs; job < submission->jobs + submission->count; job++) {
        job->id = id_new();
        job_add(db, submission->owner, sweep, job);
    }
    Id made = submission->sweep_name ? sweep : submission->jobs[0].id;
    if (submission->idempotency_key)
        idempotency_add(db, submission->owner, submission->idempotency_key, made, &submission->digest);
    return made;
}

bool scheduler_submit(Scheduler *scheduler, Submission *submission, Id *made, Error *error) {
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_write(scheduler->store, SURVIVES_POWER_LOSS);
    Digest first;
    bool repeated = submission->idempotency_key &&
                    idempotency_find(db, submission->owner, submission->idempotency_key, made, &first);
    bool ok = repeated || has_room(scheduler, db, submission->owner, submission->count, error);
    if (repeated && strcmp(first.text, submission->digest.text) != 0) {
        error_set(error, ERROR_BAD_INPUT, "This Idempotency-Key was already used for a different request.");
        ok = refuse(error, REFUSED_STATE);
    }
    if (ok && !repeated) *made = store_submission(db, submission);
    ok &= store_finish(db, error);
    if (ok && !repeated) enqueue(scheduler, submission->owner, submission->jobs, submission->count);
    pthread_mutex_unlock(&scheduler->changes);
    return ok;
}

bool scheduler_continue(Scheduler *scheduler, int64_t owner, NewJob *changed, Error *error) {
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_write(scheduler->store, SURVIVES_POWER_LOSS);
    bool ok = has_room(scheduler, db, owner, 1, error);
    if (ok && !job_requeue(db, changed)) {
        error_set(error, ERROR_BAD_INPUT, "The job has not ended yet.");
        ok = refuse(error, REFUSED_STATE);
    }
    ok &= store_finish(db, error);
    if (ok) enqueue(scheduler, owner, changed, 1);
    pthread_mutex_unlock(&scheduler->changes);
    return ok;
}

typedef struct {
    JobRecord *jobs;
    size_t count;
} Batch;

static Batch batch_read(Db *db, const json_t *ids) {
    Batch batch = {.jobs = allocate(json_array_size(ids) + 1, sizeof(JobRecord))};
    for (size_t i = 0; i < json_array_size(ids); i++)
        batch.count += job_find(db, id_at(ids, i), &batch.jobs[batch.count]);
    return batch;
}

static void batch_free(Batch *batch) {
    for (size_t i = 0; i < batch->count; i++) job_record_free(&batch->jobs[i]);
    free(batch->jobs);
}

/* `kind` says what became of the jobs. The batch has them as they were before. */
static void batch_announce(Scheduler *scheduler, const Batch *batch, FeedKind kind) {
    if (batch->count > MOST_ANNOUNCED) {
        announce_reset(scheduler, 0, true);
        return;
    }
    for (const JobRecord *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        if (kind == FEED_DELETED || (kind == FEED_UNSHARED && job->shared))
            feed_publish(scheduler->feed,
                         (FeedItem){.kind = kind, .job = job->id, .owner = job->owner, .shared = job->shared});
        if (kind != FEED_DELETED) announce_job(scheduler, job->id);
    }
}

/* With `changes` held, the answer stays true. */
static bool is_active(Scheduler *scheduler, Id id) {
    pthread_mutex_lock(&scheduler->lock);
    bool found = find_active(scheduler, id);
    pthread_mutex_unlock(&scheduler->lock);
    return found;
}

static void withdraw(Scheduler *scheduler, const Batch *batch, StopRequest stop_request) {
    pthread_mutex_lock(&scheduler->lock);
    for (const JobRecord *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        ActiveJob *active = find_active(scheduler, job->id);
        if (active && active->stop_request < stop_request) active->stop_request = stop_request;
        queue_remove(&scheduler->queues[job->demand.remote], job->owner, job->number);
    }
    scheduler->queue_moved = true;
    wake_dispatcher(scheduler);
    pthread_mutex_unlock(&scheduler->lock);
}

static void await_workers(Scheduler *scheduler, const json_t *ids) {
    double deadline = clock_steady() + LEAVING_SECONDS;
    pthread_mutex_lock(&scheduler->lock);
    for (size_t i = 0; i < json_array_size(ids); i++)
        while (find_active(scheduler, id_at(ids, i)) && wait_until(&scheduler->job_left, &scheduler->lock, deadline))
            continue;
    pthread_mutex_unlock(&scheduler->lock);
}

static bool stop_jobs(Scheduler *scheduler, const json_t *ids, StopRequest stop_request, Error *error) {
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_write(scheduler->store, SURVIVES_POWER_LOSS);
    Batch batch = batch_read(db, ids);
    for (const JobRecord *job = batch.jobs; job < batch.jobs + batch.count; job++) {
        if (is_active(scheduler, job->id))
            job_mark_cancelling(db, job->id);
        else
            job_mark_ended(db, job->id, STATUS_CANCELLED, NULL, NULL);
    }
    bool ok = store_finish(db, error);
    if (ok) withdraw(scheduler, &batch, stop_request);
    if (ok && stop_request == STOP_TO_CANCEL) batch_announce(scheduler, &batch, FEED_JOB);
    pthread_mutex_unlock(&scheduler->changes);
    batch_free(&batch);
    if (ok) await_workers(scheduler, ids);
    return ok;
}

bool scheduler_cancel(Scheduler *scheduler, const json_t *ids, Error *error) {
    return stop_jobs(scheduler, ids, STOP_TO_CANCEL, error);
}

bool scheduler_delete(Scheduler *scheduler, const json_t *ids, Error *error) {
    if (!stop_jobs(scheduler, ids, STOP_TO_DELETE, error)) return false;
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_write(scheduler->store, SURVIVES_POWER_LOSS);
    Batch batch = batch_read(db, ids);
    bool ok = true;
    for (size_t i = 0; i < batch.count; i++) ok &= status_is_final(batch.jobs[i].status);
    if (!ok) {
        error_set(error, ERROR_BAD_INPUT, "A worker has been told to stop, and has not left yet. Try again shortly.");
        refuse(error, REFUSED_STATE);
    }
    for (size_t i = 0; ok && i < batch.count; i++) {
        job_delete(db, batch.jobs[i].id);
        sweep_delete_if_empty(db, batch.jobs[i].sweep);
    }
    ok &= store_finish(db, error);
    if (ok) batch_announce(scheduler, &batch, FEED_DELETED);
    pthread_mutex_unlock(&scheduler->changes);
    batch_free(&batch);
    if (ok) store_collect_garbage(scheduler->store);
    return ok;
}

static bool change(Scheduler *scheduler, Id id, bool is_sweep, const char *name, int shared, Error *error) {
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_write(scheduler->store, SURVIVES_POWER_LOSS);
    json_t *ids = is_sweep ? jobs_of_sweep(db, id) : json_pack("[s]", id.text);
    Batch batch = batch_read(db, ids);
    (is_sweep ? sweep_change : job_change)(db, id, name, shared);
    bool ok = store_finish(db, error);
    if (ok) batch_announce(scheduler, &batch, shared == 0 ? FEED_UNSHARED : FEED_JOB);
    pthread_mutex_unlock(&scheduler->changes);
    batch_free(&batch);
    json_decref(ids);
    return ok;
}

bool scheduler_change_job(Scheduler *scheduler, Id job, const char *name, int shared, Error *error) {
    return change(scheduler, job, false, name, shared, error);
}

bool scheduler_change_sweep(Scheduler *scheduler, Id sweep, const char *name, int shared, Error *error) {
    return change(scheduler, sweep, true, name, shared, error);
}
