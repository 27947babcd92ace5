/* What users do to jobs. */
#include "server/base/clock.h"
#include "server/base/memory.h"
#include "server/base/size.h"
#include "server/daemon/scheduler/state.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ANNOUNCED = 100, /* beyond this many jobs at once, subscribers are told to look for themselves */
    LEAVING_SECONDS = 30,
    LEAST_FREE_BYTES = 1 << 20, /* to take on a new job */
    MOST_DELETED_AT_ONCE = 100, /* so that the change fits into the database's log on a full disk */
    MOST_TRIES = 20             /* on a full disk, where each failure frees a slice of the store's reserve */
};

static bool refuse(Error *error, int code) {
    error->code = code;
    return false;
}

static bool within_quotas(Scheduler *scheduler, Db *db, int64_t owner, size_t count, Error *error) {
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
    return true;
}

static bool has_disk(const Scheduler *scheduler, Error *error) {
    if (store_free_bytes(scheduler->store) >= LEAST_FREE_BYTES) return true;
    errno = ENOSPC;
    return FAIL_ERRNO(error, "cannot take on a job");
}

static void announce_reset(Scheduler *scheduler, int64_t owner, bool shared) {
    feed_publish(scheduler->feed, (FeedItem){.kind = FEED_RESET, .owner = owner, .shared = shared});
}

static void enqueue(Scheduler *scheduler, int64_t owner, const QueuedJob *jobs, size_t count) {
    double free_bytes = (double)store_free_bytes(scheduler->store);
    pthread_mutex_lock(&scheduler->lock);
    for (const QueuedJob *job = jobs; job < jobs + count; job++)
        queue_add(&scheduler->queues[job->demand.remote], owner, job);
    hold_for_disk(scheduler, free_bytes);
    scheduler->queue_moved = true;
    wake_dispatcher(scheduler);
    pthread_mutex_unlock(&scheduler->lock);
    if (count > MOST_ANNOUNCED)
        announce_reset(scheduler, owner, false);
    else
        for (size_t i = 0; i < count; i++) announce_job(scheduler, jobs[i].id);
}

static Id store_submission(Db *db, Submission *submission, QueuedJob *queued) {
    Id sweep = submission->sweep_name ? id_new() : (Id){0};
    if (submission->sweep_name)
        sweep_add(db, submission->owner, sweep, submission->sweep_name, submission->sweep_parameters);
    for (NewJob *job = submission->jobs; job < submission->jobs + submission->count; job++) {
        job->id = id_new();
        job_add(db, submission->owner, sweep, job);
        *queued++ = (QueuedJob){.number = job->number, .id = job->id, .demand = job->demand};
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
    bool ok = repeated ||
              (within_quotas(scheduler, db, submission->owner, submission->count, error) && has_disk(scheduler, error));
    if (repeated && strcmp(first.text, submission->digest.text) != 0) {
        error_set(error, ERROR_BAD_INPUT, "This Idempotency-Key was already used for a different request.");
        ok = refuse(error, REFUSED_STATE);
    }
    QueuedJob *queued = allocate(submission->count, sizeof *queued);
    if (ok && !repeated) *made = store_submission(db, submission, queued);
    ok &= store_finish(db, error);
    if (ok && !repeated) enqueue(scheduler, submission->owner, queued, submission->count);
    pthread_mutex_unlock(&scheduler->changes);
    free(queued);
    return ok;
}

bool scheduler_continue(Scheduler *scheduler, int64_t owner, NewJob *changed, Error *error) {
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_write(scheduler->store, SURVIVES_POWER_LOSS);
    bool ok = within_quotas(scheduler, db, owner, 1, error);
    if (ok && !job_requeue(db, changed)) {
        error_set(error, ERROR_BAD_INPUT, "The job has not ended yet.");
        ok = refuse(error, REFUSED_STATE);
    }
    JobRecord job;
    job_find(db, changed->id, &job);
    QueuedJob queued = queued_job_of(&job);
    job_record_free(&job);
    ok &= store_finish(db, error);
    if (ok) enqueue(scheduler, owner, &queued, 1);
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

bool scheduler_continue_sweep(Scheduler *scheduler, const SweepRecord *sweep, unsigned statuses, Error *error) {
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_write(scheduler->store, SURVIVES_POWER_LOSS);
    json_t *ids = jobs_of_sweep(db, sweep->id);
    Batch batch = batch_read(db, ids);
    QueuedJob *queued = allocate(batch.count, sizeof *queued);
    size_t count = 0;
    for (const JobRecord *job = batch.jobs; job < batch.jobs + batch.count; job++)
        if (statuses >> job->status & 1) queued[count++] = queued_job_of(job);
    bool ok = !count || within_quotas(scheduler, db, sweep->owner, count, error);
    for (size_t i = 0; ok && i < count; i++) job_retry(db, queued[i].id);
    ok &= store_finish(db, error);
    if (ok) enqueue(scheduler, sweep->owner, queued, count);
    pthread_mutex_unlock(&scheduler->changes);
    free(queued);
    batch_free(&batch);
    json_decref(ids);
    return ok;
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

static bool stop_on_any_disk(Scheduler *scheduler, const json_t *ids, StopRequest stop_request, Error *error) {
    for (int tries = 1; !stop_jobs(scheduler, ids, stop_request, error); tries++)
        if (!error_is_full_disk(error) || tries == MOST_TRIES) return false;
    return true;
}

bool scheduler_cancel(Scheduler *scheduler, const json_t *ids, Error *error) {
    return stop_on_any_disk(scheduler, ids, STOP_TO_CANCEL, error);
}

/* With `changes` held. Finishes `db`. */
static bool delete_ended(Scheduler *scheduler, Db *db, const json_t *ids, Error *error) {
    Batch batch = batch_read(db, ids);
    bool ok = true;
    for (size_t i = 0; i < batch.count; i++) ok &= status_is_final(batch.jobs[i].status);
    if (!ok) {
        error_set(error, ERROR_BAD_INPUT, "A worker has been told to stop, and has not left yet. Try again shortly.");
        refuse(error, REFUSED_STATE);
    }
    for (size_t i = 0; ok && i < batch.count; i++) job_delete(db, batch.jobs[i].id);
    ok &= store_finish(db, error);
    if (ok) batch_announce(scheduler, &batch, FEED_DELETED);
    batch_free(&batch);
    return ok;
}

static bool delete_slice(Scheduler *scheduler, const json_t *ids, size_t first, Error *error) {
    json_t *slice = json_array();
    for (size_t i = first; i < first + MOST_DELETED_AT_ONCE; i++) json_array_append(slice, json_array_get(ids, i));
    bool ok;
    int tries = 0;
    pthread_mutex_lock(&scheduler->changes);
    do ok = delete_ended(scheduler, store_write(scheduler->store, SURVIVES_POWER_LOSS), slice, error);
    while (!ok && error_is_full_disk(error) && ++tries < MOST_TRIES);
    pthread_mutex_unlock(&scheduler->changes);
    json_decref(slice);
    return ok;
}

bool scheduler_delete(Scheduler *scheduler, const json_t *ids, Error *error) {
    bool ok = stop_on_any_disk(scheduler, ids, STOP_TO_DELETE, error);
    for (size_t first = 0; ok && first < json_array_size(ids); first += MOST_DELETED_AT_ONCE) {
        ok = delete_slice(scheduler, ids, first, error);
        store_collect_garbage(scheduler->store);
    }
    return ok;
}

void scheduler_expire(Scheduler *scheduler) {
    for (bool more = scheduler->policy->expiry_seconds > 0; more;) {
        pthread_mutex_lock(&scheduler->changes);
        Db *db = store_write(scheduler->store, SURVIVES_POWER_LOSS);
        json_t *ids = jobs_expired(db, clock_unix() - scheduler->policy->expiry_seconds, MOST_DELETED_AT_ONCE);
        more = delete_ended(scheduler, db, ids, &(Error){0}) && json_array_size(ids) > 0;
        pthread_mutex_unlock(&scheduler->changes);
        json_decref(ids);
        if (more) store_collect_garbage(scheduler->store);
    }
}

static bool apply_change(Scheduler *scheduler, Id id, bool is_sweep, const Change *change, Error *error) {
    pthread_mutex_lock(&scheduler->changes);
    Db *db = store_write(scheduler->store, SURVIVES_POWER_LOSS);
    json_t *ids = is_sweep ? jobs_of_sweep(db, id) : json_pack("[s]", id.text);
    Batch batch = batch_read(db, ids);
    (is_sweep ? sweep_change : job_change)(db, id, change);
    bool ok = store_finish(db, error);
    if (ok) batch_announce(scheduler, &batch, change->shared == 0 ? FEED_UNSHARED : FEED_JOB);
    pthread_mutex_unlock(&scheduler->changes);
    batch_free(&batch);
    json_decref(ids);
    return ok;
}

bool scheduler_change_job(Scheduler *scheduler, Id job, const Change *change, Error *error) {
    return apply_change(scheduler, job, false, change, error);
}

bool scheduler_change_sweep(Scheduler *scheduler, Id sweep, const Change *change, Error *error) {
    return apply_change(scheduler, sweep, true, change, error);
}
