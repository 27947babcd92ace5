/* One job, from leaving the queue to its end: start the worker, follow it, start it again if it is lost. */
#include "server/base/clock.h"
#include "server/base/json.h"
#include "server/base/size.h"
#include "server/daemon/scheduler/job_log.h"
#include "server/daemon/scheduler/state.h"
#include "server/formats/results/folder.h"
#include "server/worker/worker.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const double WATCH_SECONDS = 0.1;
static const double CHECKPOINT_GRACE_SECONDS = 60; /* before a worker that was asked to leave is killed */
static const double REAL_PROGRESS = 0.01;          /* between two crashes, for them not to count as in a row */
enum { FULL_DISK_BYTES = 1 << 20 };

typedef struct {
    Run *run;
    Scheduler *scheduler;
    Backend *backend;
    Id id;
    JobRecord job; /* as it was on leaving the queue, but for its status */
    Path folder, result, task_file, inputs;
    JobLog log;
    double earlier_summary; /* when the one that the latest worker found was written */
    JobUsage usage;
    double next_audit;
    int crashes;
    double crashed_at; /* the furthest progress at which it did */
    JobStatus outcome; /* queued: for the next daemon to take up */
    json_t *summary;
    Error failure; /* a message here fails the job */
} Watch;

static bool has_failed(const Watch *watch) { return watch->failure.message[0]; }

static bool should_stop(const Watch *watch) {
    return has_failed(watch) || watch->run->wish != WISH_RUN || watch->scheduler->stopping;
}

static bool prepare(Watch *watch) {
    Store *store = watch->scheduler->store;
    watch->folder = store_job_folder(store, watch->id);
    watch->result = store_result_folder(store, watch->id);
    watch->log.path = path_join(watch->result.text, RESULT_LOG);
    watch->task_file = path_join(watch->folder.text, "task.json");
    watch->inputs = path_join(store_folder(store), "files");

    Db *db = store_read(store);
    job_find(db, watch->id, &watch->job);
    json_t *document = job_document(db, watch->id, true);
    watch->usage = watch->job.usage;
    bool ok = store_finish(db, &watch->failure) && folder_create(watch->result.text, &watch->failure) &&
              json_write_file(watch->task_file.text, document, &watch->failure);
    json_decref(document);
    return ok;
}

static void share_state(Watch *watch, double seconds_left, const char *pending) {
    Run *run = watch->run;
    pthread_mutex_lock(&watch->scheduler->lock);
    run->loaded = true;
    run->usage = watch->usage;
    run->seconds_left = seconds_left;
    snprintf(run->pending, sizeof run->pending, "%s", pending);
    pthread_mutex_unlock(&watch->scheduler->lock);
}

static void announce(Watch *watch, JobStatus status, bool launching) {
    Scheduler *scheduler = watch->scheduler;
    pthread_mutex_lock(&scheduler->changes);
    if (launching || status != watch->job.status) {
        Db *db = store_write(scheduler->store, SURVIVES_KILL);
        if (launching) job_mark_launched(db, watch->id, watch->run->grant.threads);
        job_mark_status(db, watch->id, status);
        if (store_finish(db, NULL)) watch->job.status = status;
    }
    announce_job(scheduler, watch->id);
    pthread_mutex_unlock(&scheduler->changes);
}

/* Stores what the job has used, and holds it against its owner's quotas. */
static void audit(Watch *watch) {
    const int64_t *defaults = watch->scheduler->policy->quotas;
    double began = clock_steady();
    watch->usage.disk_bytes = tree_bytes(watch->folder.text);
    watch->next_audit = clock_steady() + fmax(1, 100 * (clock_steady() - began));

    User user = {0};
    Db *db = store_write(watch->scheduler->store, SURVIVES_KILL);
    job_save_usage(db, watch->id, &watch->usage);
    user_by_number(db, watch->job.owner, &user);
    if (!store_finish(db, NULL) || has_failed(watch)) return;
    double disk = user_quota(&user, QUOTA_DISK, defaults), seconds = user_quota(&user, QUOTA_SECONDS, defaults);
    if ((double)user.disk_bytes > disk)
        error_set(&watch->failure, ERROR_BAD_INPUT,
                  "Stopped because its owner's jobs and files take %s, over the disk quota of %s. Delete some, then "
                  "continue it.",
                  size_text((double)user.disk_bytes).text, size_text(disk).text);
    else if (watch->usage.run_seconds > seconds)
        error_set(&watch->failure, ERROR_BAD_INPUT, "Stopped at its owner's limit of %s of run time for one job.",
                  clock_duration(seconds).text);
}

/* Returns the seconds left. Until a continued job's worker speaks, the file is the last run's. */
static double read_progress(Watch *watch) {
    WorkerProgress progress;
    if (!worker_read_progress(watch->result.text, &progress)) return NAN;
    watch->usage.progress = fmax(0, fmin(fmin(progress.fraction, progress.time / watch->job.end_time), 1));
    watch->usage.frames = progress.frames;
    return progress.seconds_left;
}

static void observe(Watch *watch, const TaskState *state, double elapsed) {
    JobUsage before = watch->usage;
    bool running = state->phase == TASK_RUNNING;
    const char *pending = running ? "" : state->detail[0] ? state->detail : "the cluster";
    bool changed = strcmp(pending, watch->run->pending) != 0;
    if (running) watch->usage.run_seconds += elapsed;
    share_state(watch, running ? read_progress(watch) : NAN, pending);
    JobStatus status = running ? STATUS_RUNNING : STATUS_QUEUED;
    if (changed || status != watch->job.status || before.progress != watch->usage.progress ||
        before.frames != watch->usage.frames)
        announce(watch, status, false);
    if (running && clock_steady() >= watch->next_audit) audit(watch);
}

/* Returns false if the task was left to carry on without this daemon. */
static bool follow(Watch *watch, void *task, TaskState *state) {
    Backend *backend = watch->backend;
    double kill_at = INFINITY, last = clock_steady();
    bool asked = false;
    for (watch->next_audit = last + 1;;) {
        if (backend->remote && watch->scheduler->stopping) return false;
        bool discard = watch->run->wish == WISH_DISCARD;
        if (should_stop(watch) && !asked) {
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
            if (watch->job.status == STATUS_RUNNING) watch->usage.run_seconds += elapsed;
            return true;
        }
        observe(watch, state, elapsed);
    }
}

static void count_crash(Watch *watch, const TaskState *state) {
    char complaint[400];
    job_log_read_complaint(&watch->log, complaint, sizeof complaint);
    if (store_free_bytes(watch->scheduler->store) < FULL_DISK_BYTES) {
        error_set(&watch->failure, ERROR_SYSTEM, "The worker could not go on: the disk is full.");
        return;
    }
    if (state->refused) {
        error_set(&watch->failure, ERROR_SYSTEM, "The worker %s%s%s", state->detail, *complaint ? ": " : ".",
                  complaint);
        return;
    }
    watch->scheduler->crashes++;
    if (watch->usage.progress > watch->crashed_at + REAL_PROGRESS) watch->crashes = 0;
    watch->crashed_at = fmax(watch->crashed_at, watch->usage.progress);
    job_log_add(&watch->log, "the worker was lost:", state->detail);
    if (++watch->crashes >= watch->scheduler->policy->most_crashes)
        error_set(&watch->failure, ERROR_SYSTEM, "The worker crashed %d times in a row. The last one: %s.%s%s",
                  watch->crashes, state->detail, *complaint ? " " : "", complaint);
}

static double summary_written_at(const Watch *watch) {
    struct stat about;
    if (stat(path_join(watch->result.text, RESULT_SUMMARY).text, &about) != 0) return 0;
    return (double)about.st_mtim.tv_sec + 1e-9 * (double)about.st_mtim.tv_nsec;
}

/* Notes a success. The summary may be an earlier run's, if the job was continued and no worker has got far since. */
static RunStatus read_outcome(Watch *watch) {
    json_decref(watch->summary);
    RunStatus status = worker_read_summary(watch->result.text, &watch->summary);
    read_progress(watch);
    if (status == RUN_SUCCEEDED && json_number_at(watch->summary, "time", 0) >= watch->job.end_time * (1 - 1e-12)) {
        watch->outcome = STATUS_SUCCEEDED;
        watch->usage.progress = 1;
        watch->usage.frames = (int64_t)json_number_at(watch->summary, "frames", 0);
    }
    return status;
}

static void judge(Watch *watch, const TaskState *state) {
    RunStatus status = read_outcome(watch);
    if (watch->outcome == STATUS_SUCCEEDED || should_stop(watch)) return;
    if (status == RUN_FAILED && summary_written_at(watch) != watch->earlier_summary) {
        error_set(&watch->failure, ERROR_SYSTEM, "%s", json_string_at(watch->summary, "error", "The run failed."));
    } else if (state->phase == TASK_ENDED) {
        count_crash(watch, state);
    } else if (state->detail[0]) {
        job_log_add(&watch->log, "the worker was stopped:", state->detail);
    }
}

/* Returns false if the task was left to carry on without this daemon. */
static bool run_worker(Watch *watch) {
    const Policy *policy = watch->scheduler->policy;
    const Grant *grant = &watch->run->grant;
    const Demand *demand = &grant->job.demand;
    char threads[16], interval[32], message[BACKEND_TEXT];
    snprintf(threads, sizeof threads, "%d", grant->threads);
    snprintf(interval, sizeof interval, "%g", policy->checkpoint_seconds);
    const char *arguments[] = {"run",
                               watch->task_file.text,
                               "--out",
                               watch->result.text,
                               "--inputs",
                               watch->inputs.text,
                               "--threads",
                               threads,
                               "--resume",
                               "--quiet",
                               policy->checkpoint_seconds > 0 ? "--checkpoint-every" : NULL,
                               interval,
                               NULL};
    Launch launch = {.id = watch->id.text,
                     .folder = watch->folder.text,
                     .result = watch->result.text,
                     .log = watch->log.path.text,
                     .program = (demand->ranks > 1 ? &policy->mpi_program : &policy->program)->text,
                     .arguments = arguments,
                     .threads = grant->threads,
                     .ranks = demand->ranks,
                     .memory_bytes = demand->memory_bytes,
                     .cpu_seconds = demand->cpu_seconds};

    watch->earlier_summary = summary_written_at(watch);
    share_state(watch, NAN, "");
    announce(watch, demand->remote ? watch->job.status : STATUS_RUNNING, true);
    snprintf(message, sizeof message, "(%s, ranks: %d, threads: %d)", watch->backend->name, demand->ranks,
             grant->threads);
    job_log_add(&watch->log, "starting the worker", message);
    void *task = watch->backend->start(watch->backend, &launch, message);
    if (!task) {
        error_set(&watch->failure, ERROR_SYSTEM, "%s", message);
        return true;
    }
    TaskState state = {0};
    bool ended = follow(watch, task, &state);
    watch->backend->release(task);
    if (ended) judge(watch, &state);
    return ended;
}

static bool store_outcome(Watch *watch, bool abandoned) {
    Db *db = store_write(watch->scheduler->store, SURVIVES_KILL);
    job_save_usage(db, watch->id, &watch->usage);
    /* One that says "running" or tells of another outcome would only mislead. */
    const char *told = json_string_at(watch->summary, "status", "");
    bool fitting = strcmp(told, STATUS_NAMES[watch->outcome]) == 0 || strcmp(told, "stopped") == 0;
    if (status_is_final(watch->outcome))
        job_mark_ended(db, watch->id, watch->outcome, fitting ? watch->summary : NULL,
                       watch->outcome == STATUS_FAILED ? watch->failure.message : NULL);
    else if (!abandoned)
        job_mark_status(db, watch->id, STATUS_QUEUED);
    return store_finish(db, NULL);
}

static void conclude(Watch *watch, bool abandoned) {
    Scheduler *scheduler = watch->scheduler;
    if (!abandoned && watch->outcome != STATUS_SUCCEEDED)
        watch->outcome = watch->run->wish != WISH_RUN ? STATUS_CANCELLED
                         : has_failed(watch)          ? STATUS_FAILED
                                                      : STATUS_QUEUED;
    store_hide_folder(scheduler->store, watch->failure.message);
    if (status_is_final(watch->outcome))
        job_log_add(&watch->log, STATUS_NAMES[watch->outcome],
                    watch->outcome == STATUS_FAILED ? watch->failure.message : "");
    watch->usage.disk_bytes = tree_bytes(watch->folder.text);
    pthread_mutex_lock(&scheduler->changes);
    /* On a full disk, the first failure frees the store's reserve. */
    while (!store_outcome(watch, abandoned) && !scheduler->stopping) {
        pthread_mutex_unlock(&scheduler->changes);
        usleep(200000);
        pthread_mutex_lock(&scheduler->changes);
    }
    close_run(watch->run);
    announce_job(scheduler, watch->id);
    pthread_mutex_unlock(&scheduler->changes);
}

void *supervise(void *context) {
    Run *run = context;
    Watch watch = {.run = run, .scheduler = run->scheduler, .id = run->grant.job.id};
    watch.backend = run->grant.job.demand.remote ? run->scheduler->policy->cluster : local_backend();
    bool abandoned = false;
    bool go_on = prepare(&watch), on_cluster = watch.backend->remote && watch.job.launched;
    if (go_on && on_cluster) read_outcome(&watch); /* it may have ended while no daemon was there */
    /* A task on the cluster has to be found before it can be cancelled. */
    go_on = go_on && watch.outcome != STATUS_SUCCEEDED && (on_cluster || !should_stop(&watch));
    while (go_on) {
        abandoned = !run_worker(&watch);
        go_on = !abandoned && watch.outcome != STATUS_SUCCEEDED && !should_stop(&watch);
        if (go_on) usleep(50000 * (1 + watch.crashes));
    }
    conclude(&watch, abandoned);
    job_record_free(&watch.job);
    json_decref(watch.summary);
    return NULL;
}
