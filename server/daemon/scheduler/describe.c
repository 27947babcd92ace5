/* Jobs as users see them: what is stored, with what the scheduler knows now laid over it. */
#include "server/base/json.h"
#include "server/daemon/scheduler/state.h"

#include <math.h>

static json_t *shared_or_null(json_t *value) { return value ? json_incref(value) : json_null(); }

json_t *scheduler_describe(Scheduler *scheduler, const JobRecord *job) {
    JobUsage usage = job->usage;
    double seconds_left = NAN;
    int64_t position = 0;
    json_t *waiting_for = json_null();
    if (!status_is_final(job->status)) {
        const char *reason = NULL;
        pthread_mutex_lock(&scheduler->lock);
        const ActiveJob *active = find_active(scheduler, job->id);
        if (!active) {
            position = queue_position(&scheduler->queues[job->demand.remote], job->owner, job->number, &reason);
        } else if (active->loaded) {
            usage = active->usage;
            seconds_left = active->seconds_left;
            if (active->pending[0]) reason = active->pending;
        }
        if (job->status == STATUS_QUEUED) waiting_for = json_text(reason);
        pthread_mutex_unlock(&scheduler->lock);
    }
    double expiry = scheduler->policy->expiry_seconds;
    // clang-format off
    return json_pack("{ss so ss ss sb sb so so ss so sf sf sI so so so ss so si si sf sI so so so so so so so}",
        "id", job->id.text,
        "name", json_text(job->name),
        "owner", job->owner_name,
        "status", STATUS_NAMES[job->status],
        "shared", job->shared,
        "keep", job->keep,
        "group", json_text(job->sweep.text[0] ? job->sweep.text : NULL),
        "parameters", shared_or_null(job->parameters),
        "model", job->model,
        "cells", shared_or_null(job->cells),
        "end_time", job->end_time,
        "progress", usage.progress,
        "frames", (json_int_t)usage.frames,
        "time_left", json_finite(round(seconds_left * 10) / 10),
        "queue_position", position ? json_integer(position) : json_null(),
        "waiting_for", waiting_for,
        "backend", job->demand.remote ? "slurm" : "local",
        "threads", job->threads ? json_integer(job->threads) : json_null(),
        "ranks", job->demand.ranks,
        "starts", job->starts,
        "run_seconds", round(usage.run_seconds * 1000) / 1000,
        "disk_bytes", (json_int_t)usage.disk_bytes,
        "created_at", json_time(job->created),
        "started_at", json_time(job->started),
        "finished_at", json_time(job->finished),
        "expires_at", json_time(expiry > 0 && !job->keep ? job->finished + expiry : NAN),
        "warnings", shared_or_null(job->warnings),
        "summary", shared_or_null(job->summary),
        "error", json_text(job->error));
    // clang-format on
}

void announce_job(Scheduler *scheduler, Id id) {
    JobRecord job;
    Db *db = store_read(scheduler->store);
    bool found = job_find(db, id, &job);
    if (store_finish(db, NULL) && found) {
        json_t *view = scheduler_describe(scheduler, &job);
        Buffer text = {0};
        json_add_to_buffer(&text, view, false);
        json_decref(view);
        feed_publish(
            scheduler->feed,
            (FeedItem){.kind = FEED_JOB, .job = id, .owner = job.owner, .shared = job.shared, .text = text.data});
    }
    job_record_free(&job);
}

Load scheduler_load(Scheduler *scheduler) {
    pthread_mutex_lock(&scheduler->lock);
    Load load = {.cores_used = scheduler->queues[0].cores_used,
                 .memory_used = scheduler->queues[0].memory_used,
                 .queued = queue_length(&scheduler->queues[0]) + queue_length(&scheduler->queues[1]),
                 .held_for_disk = scheduler->held_for_disk,
                 .crashes = scheduler->crashes};
    for (const ActiveJob *active = scheduler->active; active; active = active->next)
        ++*(active->pending[0] ? &load.queued : &load.running);
    pthread_mutex_unlock(&scheduler->lock);
    return load;
}

int scheduler_cores_of(Scheduler *scheduler, int64_t user) {
    pthread_mutex_lock(&scheduler->lock);
    int cores = queue_cores_of(&scheduler->queues[0], user);
    pthread_mutex_unlock(&scheduler->lock);
    return cores;
}
