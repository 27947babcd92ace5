/* What a worker's files say has become of its job. */
#include "server/base/json.h"
#include "server/daemon/scheduler/supervisor.h"
#include "server/formats/results/folder.h"
#include "server/worker/worker.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

/* The progress that ends a streak. An eviction leaves a checkpoint, so any gain is kept. */
static const double PROGRESS_BETWEEN_CRASHES = 0.01, PROGRESS_BETWEEN_EVICTIONS = 0;

/* Until a continued job's worker speaks, the file is the last run's. */
double read_progress(Supervisor *supervisor) {
    WorkerProgress progress;
    if (!worker_read_progress(supervisor->result.text, &progress)) return NAN;
    supervisor->usage.progress = fmax(0, fmin(fmin(progress.fraction, progress.time / supervisor->job.end_time), 1));
    supervisor->usage.frames = progress.frames;
    return progress.seconds_left;
}

double summary_written_at(const Supervisor *supervisor) {
    struct stat about;
    if (stat(path_join(supervisor->result.text, RESULT_SUMMARY).text, &about) != 0) return 0;
    return (double)about.st_mtim.tv_sec + 1e-9 * (double)about.st_mtim.tv_nsec;
}

void fail_unless_out_of_disk(Supervisor *supervisor, const char *message) {
    if (text_tells_of_full_disk(message))
        supervisor->out_of_disk = true;
    else
        error_set(&supervisor->failure, ERROR_SYSTEM, "%s", message);
}

/* The worker syncs its results before it writes this summary, but may have been killed before it synced that. */
static bool make_success_durable(Supervisor *supervisor) {
    Error error;
    if (file_sync(path_join(supervisor->result.text, RESULT_SUMMARY).text, &error) &&
        file_sync(supervisor->result.text, &error) && file_sync(supervisor->folder.text, &error) &&
        file_sync(path_parent(supervisor->folder.text).text, &error))
        return true;
    fail_unless_out_of_disk(supervisor, error.message);
    return false;
}

/* The summary may be an earlier run's, if the job was continued and no worker has got far since. */
void read_outcome(Supervisor *supervisor) {
    json_decref(supervisor->summary);
    RunStatus status = worker_read_summary(supervisor->result.text, &supervisor->summary);
    read_progress(supervisor);
    if (status == RUN_SUCCEEDED &&
        json_number_at(supervisor->summary, "time", 0) >= supervisor->job.end_time * (1 - 1e-12) &&
        make_success_durable(supervisor)) {
        supervisor->outcome = STATUS_SUCCEEDED;
        supervisor->usage.progress = 1;
        supervisor->usage.frames = (int64_t)json_number_at(supervisor->summary, "frames", 0);
    }
}

static int extend_streak(Streak *streak, double progress, double least_gain) {
    if (progress > streak->progress + least_gain) streak->count = 0;
    streak->progress = fmax(streak->progress, progress);
    return ++streak->count;
}

static void count_crash(Supervisor *supervisor, const TaskState *state) {
    char said[400];
    job_log_read_error(&supervisor->log, said, sizeof said);
    supervisor->out_of_disk = must_pause_for_disk(supervisor->scheduler) || text_tells_of_full_disk(said) ||
                              text_tells_of_full_disk(state->detail);
    if (supervisor->out_of_disk) return;
    if (state->refused) {
        error_set(&supervisor->failure, ERROR_SYSTEM, "The worker %s%s%s", state->detail, *said ? ": " : ".", said);
        return;
    }
    supervisor->scheduler->crashes++;
    job_log_add(&supervisor->log, "the worker was lost:", state->detail);
    int count = extend_streak(&supervisor->crashes, supervisor->usage.progress, PROGRESS_BETWEEN_CRASHES);
    if (count >= supervisor->scheduler->policy->most_crashes)
        error_set(&supervisor->failure, ERROR_SYSTEM, "The worker crashed %d times in a row. The last one: %s.%s%s",
                  count, state->detail, *said ? " " : "", said);
}

static void count_eviction(Supervisor *supervisor, const char *detail) {
    job_log_add(&supervisor->log, "the worker was stopped:", detail);
    int count = extend_streak(&supervisor->evictions, supervisor->usage.progress, PROGRESS_BETWEEN_EVICTIONS);
    if (count >= supervisor->scheduler->policy->most_evictions)
        error_set(&supervisor->failure, ERROR_SYSTEM,
                  "The worker was stopped %d times in a row, and got no further. The last time: %s If a time limit is "
                  "the cause, raise it and continue the job.",
                  count, detail);
}

void assess_exit(Supervisor *supervisor, const TaskState *state) {
    read_outcome(supervisor);
    if (supervisor->outcome == STATUS_SUCCEEDED || should_stop(supervisor)) return;
    bool is_new = summary_written_at(supervisor) != supervisor->earlier_summary;
    const char *status = is_new ? json_string_at(supervisor->summary, "status", "") : "";
    if (strcmp(status, "failed") == 0) {
        supervisor->out_of_disk = json_is_true(json_object_get(supervisor->summary, "disk_full"));
        if (!supervisor->out_of_disk)
            error_set(&supervisor->failure, ERROR_SYSTEM, "%s",
                      json_string_at(supervisor->summary, "error", "The run failed."));
    } else if (state->phase == TASK_REJECTED) {
        fail_unless_out_of_disk(supervisor, state->detail);
    } else if (state->phase == TASK_EVICTED) {
        if (state->detail[0]) count_eviction(supervisor, state->detail);
    } else if (strcmp(status, "stopped") == 0) {
        /* Slurm calls a job failed if it leaves with status 3 in the grace time of a preemption. */
        count_eviction(supervisor, "It was told to leave, and wrote a checkpoint.");
    } else {
        count_crash(supervisor, state);
    }
}
