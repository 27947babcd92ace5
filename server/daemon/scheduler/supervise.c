/* One job, from leaving the queue to its end: start the worker, follow it, start it again if it is lost. */
#include "server/base/clock.h"
#include "server/base/json.h"
#include "server/base/size.h"
#include "server/daemon/scheduler/supervisor.h"
#include "server/formats/results/folder.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const double WATCH_SECONDS = 0.1;
static const double CHECKPOINT_GRACE_SECONDS = 60; /* before a worker that was asked to leave is killed */

static bool prepare(Supervisor *supervisor) {
    Store *store = supervisor->scheduler->store;
    supervisor->folder = store_job_folder(store, supervisor->id);
    supervisor->result = store_result_folder(store, supervisor->id);
    supervisor->log.path = path_join(supervisor->result.text, RESULT_LOG);
    supervisor->task_file = path_join(supervisor->folder.text, "task.json");
    supervisor->inputs = path_join(store_folder(store), "files");

    Db *db = store_read(store);
    job_find(db, supervisor->id, &supervisor->job);
    json_t *document = job_document(db, supervisor->id, true);
    supervisor->usage = supervisor->job.usage;
    Error error;
    bool ok = store_finish(db, &error) && (document || FAIL(&error, ERROR_NOT_FOUND, "The job was deleted.")) &&
              folder_create(supervisor->result.text, &error) &&
              json_write_file(supervisor->task_file.text, document, &error);
    json_decref(document);
    /* A task on the cluster must be followed even on a full disk, and has its file already. */
    if (ok || (error_is_full_disk(&error) && supervisor->backend->remote && supervisor->job.launched)) return true;
    fail_unless_out_of_disk(supervisor, error.message);
    return false;
}

static void share_state(Supervisor *supervisor, double seconds_left, const char *pending) {
    ActiveJob *active = supervisor->active;
    pthread_mutex_lock(&supervisor->scheduler->lock);
    active->loaded = true;
    active->usage = supervisor->usage;
    active->seconds_left = seconds_left;
    snprintf(active->pending, sizeof active->pending, "%s", pending);
    pthread_mutex_unlock(&supervisor->scheduler->lock);
}

static void announce(Supervisor *supervisor, JobStatus status, bool launching) {
    Scheduler *scheduler = supervisor->scheduler;
    pthread_mutex_lock(&scheduler->changes);
    if (launching || status != supervisor->job.status) {
        Db *db = store_write(scheduler->store, SURVIVES_KILL);
        if (launching) job_mark_launched(db, supervisor->id, supervisor->active->allocation.threads);
        job_mark_status(db, supervisor->id, status);
        if (store_finish(db, NULL)) supervisor->job.status = status;
    }
    announce_job(scheduler, supervisor->id);
    pthread_mutex_unlock(&scheduler->changes);
}

/* Stores what the job has used, and holds it against its owner's quotas. */
static void check_quotas(Supervisor *supervisor) {
    const int64_t *defaults = supervisor->scheduler->policy->quotas;
    double began = clock_steady();
    supervisor->usage.disk_bytes = tree_bytes(supervisor->folder.text);
    supervisor->next_quota_check = clock_steady() + fmax(1, 100 * (clock_steady() - began));

    User user = {0};
    Db *db = store_write(supervisor->scheduler->store, SURVIVES_KILL);
    job_save_usage(db, supervisor->id, &supervisor->usage);
    user_by_number(db, supervisor->job.owner, &user);
    if (!store_finish(db, NULL) || has_failed(supervisor)) return;
    double disk = user_quota(&user, QUOTA_DISK, defaults), seconds = user_quota(&user, QUOTA_SECONDS, defaults);
    if ((double)user.disk_bytes > disk)
        error_set(&supervisor->failure, ERROR_BAD_INPUT,
                  "Stopped because its owner's jobs and files take %s, over the disk quota of %s. Delete some, then "
                  "continue it.",
                  size_text((double)user.disk_bytes).text, size_text(disk).text);
    else if (supervisor->usage.run_seconds > seconds)
        error_set(&supervisor->failure, ERROR_BAD_INPUT, "Stopped at its owner's limit of %s of run time for one job.",
                  clock_duration(seconds).text);
}

static void observe(Supervisor *supervisor, const TaskState *state, double elapsed) {
    JobUsage before = supervisor->usage;
    bool running = state->phase == TASK_RUNNING;
    const char *pending = running ? "" : state->detail[0] ? state->detail : "the cluster";
    bool changed = strcmp(pending, supervisor->active->pending) != 0;
    if (running) supervisor->usage.run_seconds += elapsed;
    share_state(supervisor, running ? read_progress(supervisor) : NAN, pending);
    JobStatus status = running ? STATUS_RUNNING : STATUS_QUEUED;
    if (changed || status != supervisor->job.status || before.progress != supervisor->usage.progress ||
        before.frames != supervisor->usage.frames)
        announce(supervisor, status, false);
    supervisor->out_of_disk |= running && must_pause_for_disk(supervisor->scheduler);
    if (running && clock_steady() >= supervisor->next_quota_check) check_quotas(supervisor);
}

/* Returns false if the task was left to carry on without this daemon. */
static bool follow(Supervisor *supervisor, void *task, TaskState *state) {
    Backend *backend = supervisor->backend;
    double kill_at = INFINITY, last = clock_steady();
    bool asked = false;
    for (supervisor->next_quota_check = last + 1;;) {
        if (backend->remote && supervisor->scheduler->stopping) return false;
        bool discard = supervisor->active->stop_request == STOP_TO_DELETE;
        if (should_stop(supervisor) && !asked) {
            asked = true;
            kill_at = clock_steady() + CHECKPOINT_GRACE_SECONDS;
            if (!discard) backend->stop(task, false);
        }
        if (isfinite(kill_at) && (discard || clock_steady() >= kill_at)) {
            kill_at = INFINITY;
            backend->stop(task, true);
        }
        backend->watch(task, WATCH_SECONDS, state);
        double elapsed = clock_steady() - last;
        last += elapsed;
        if (state->phase >= TASK_ENDED) {
            if (supervisor->job.status == STATUS_RUNNING) supervisor->usage.run_seconds += elapsed;
            return true;
        }
        observe(supervisor, state, elapsed);
    }
}

/* Returns false if the task was left to carry on without this daemon. */
static bool run_worker(Supervisor *supervisor) {
    const Policy *policy = supervisor->scheduler->policy;
    const Allocation *allocation = &supervisor->active->allocation;
    const Demand *demand = &allocation->job.demand;
    char threads[16], interval[32], message[BACKEND_TEXT];
    snprintf(threads, sizeof threads, "%d", allocation->threads);
    snprintf(interval, sizeof interval, "%g", policy->checkpoint_seconds);
    const char *arguments[] = {"run",
                               supervisor->task_file.text,
                               "--out",
                               supervisor->result.text,
                               "--inputs",
                               supervisor->inputs.text,
                               "--threads",
                               threads,
                               "--resume",
                               "--quiet",
                               policy->checkpoint_seconds > 0 ? "--checkpoint-every" : NULL,
                               interval,
                               NULL};
    Launch launch = {.id = supervisor->id.text,
                     .folder = supervisor->folder.text,
                     .result = supervisor->result.text,
                     .log = supervisor->log.path.text,
                     .program = (demand->ranks > 1 ? &policy->mpi_program : &policy->program)->text,
                     .arguments = arguments,
                     .threads = allocation->threads,
                     .ranks = demand->ranks,
                     .memory_bytes = demand->memory_bytes,
                     .cpu_seconds = demand->cpu_seconds};

    supervisor->earlier_summary = summary_written_at(supervisor);
    share_state(supervisor, NAN, "");
    announce(supervisor, demand->remote ? supervisor->job.status : STATUS_RUNNING, true);
    snprintf(message, sizeof message, "(%s, ranks: %d, threads: %d)", supervisor->backend->name, demand->ranks,
             allocation->threads);
    job_log_add(&supervisor->log, "starting the worker", message);
    void *task = supervisor->backend->start(supervisor->backend, &launch, message);
    if (!task) {
        fail_unless_out_of_disk(supervisor, message);
        return true;
    }
    TaskState state = {0};
    bool ended = follow(supervisor, task, &state);
    supervisor->backend->release(task);
    if (ended) assess_exit(supervisor, &state);
    return ended;
}

static bool store_outcome(Supervisor *supervisor, bool abandoned) {
    Db *db = store_write(supervisor->scheduler->store, SURVIVES_POWER_LOSS);
    job_save_usage(db, supervisor->id, &supervisor->usage);
    /* One that says "running" or tells of another outcome would only mislead. */
    const char *told = json_string_at(supervisor->summary, "status", "");
    bool fitting = strcmp(told, STATUS_NAMES[supervisor->outcome]) == 0 || strcmp(told, "stopped") == 0;
    if (status_is_final(supervisor->outcome))
        job_mark_ended(db, supervisor->id, supervisor->outcome, fitting ? supervisor->summary : NULL,
                       supervisor->outcome == STATUS_FAILED ? supervisor->failure.message : NULL);
    else if (!abandoned)
        job_mark_status(db, supervisor->id, STATUS_QUEUED);
    return store_finish(db, NULL);
}

static JobStatus outcome_of(const Supervisor *supervisor, bool abandoned) {
    if (abandoned || supervisor->outcome == STATUS_SUCCEEDED) return supervisor->outcome;
    if (supervisor->active->stop_request != STOP_NONE) return STATUS_CANCELLED;
    return has_failed(supervisor) ? STATUS_FAILED : STATUS_QUEUED;
}

static void conclude(Supervisor *supervisor, bool abandoned) {
    Scheduler *scheduler = supervisor->scheduler;
    JobStatus outcome = outcome_of(supervisor, abandoned);
    store_hide_folder(scheduler->store, supervisor->failure.message);
    if (status_is_final(outcome))
        job_log_add(&supervisor->log, STATUS_NAMES[outcome],
                    outcome == STATUS_FAILED ? supervisor->failure.message : "");
    else if (supervisor->out_of_disk)
        job_log_add(&supervisor->log, "paused until the disk has room", "");
    supervisor->usage.disk_bytes = tree_bytes(supervisor->folder.text);
    share_state(supervisor, NAN, "");
    /* A request to cancel may come until `changes` is held. On a full disk, each failure frees some reserve. */
    for (;; usleep(200000)) {
        pthread_mutex_lock(&scheduler->changes);
        supervisor->outcome = outcome_of(supervisor, abandoned);
        if (store_outcome(supervisor, abandoned) || scheduler->stopping) break;
        pthread_mutex_unlock(&scheduler->changes);
    }
    close_active(supervisor->active, supervisor->out_of_disk && supervisor->outcome == STATUS_QUEUED);
    announce_job(scheduler, supervisor->id);
    pthread_mutex_unlock(&scheduler->changes);
}

void *supervise(void *context) {
    ActiveJob *active = context;
    Supervisor supervisor = {.active = active, .scheduler = active->scheduler, .id = active->allocation.job.id};
    supervisor.backend = active->allocation.job.demand.remote ? active->scheduler->policy->cluster : local_backend();
    bool abandoned = false;
    bool go_on = prepare(&supervisor), on_cluster = supervisor.backend->remote && supervisor.job.launched;
    if (go_on && on_cluster) read_outcome(&supervisor); /* it may have ended while no daemon was there */
    /* A task on the cluster has to be found before it can be cancelled. */
    go_on = go_on && supervisor.outcome != STATUS_SUCCEEDED && (on_cluster || !should_stop(&supervisor));
    while (go_on) {
        abandoned = !run_worker(&supervisor);
        go_on = !abandoned && supervisor.outcome != STATUS_SUCCEEDED && !should_stop(&supervisor);
        if (go_on) usleep(50000 * (1 + supervisor.crashes.count));
    }
    conclude(&supervisor, abandoned);
    job_record_free(&supervisor.job);
    json_decref(supervisor.summary);
    return NULL;
}
