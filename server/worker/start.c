#include "server/worker/start.h"

#include "server/base/durable.h"
#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/results/folder.h"
#include "server/worker/changes.h"
#include "server/worker/input_copies.h"
#include "server/worker/lock.h"
#include "server/worker/log.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* The leader's work. A step that fails leaves its cause in `faults` if that is in the job, or else in `error`. */
typedef struct {
    const RunSettings *settings;
    int ranks;
    Start *start;
    json_t *document; /* as given */
    json_t *resolved; /* for job.json */
    json_t *faults;
    Error error;
    bool finished; /* the folder already holds the whole run */
} Preparation;

/* In the order of removal: without its summary, a folder holds no run. */
static const char *const RESULT_NAMES[] = {RESULT_SUMMARY,    RESULT_CHECKPOINT, RESULT_FIELDS,   RESULT_GAUGES,
                                           RESULT_STATISTICS, RESULT_HISTORY,    RESULT_PROGRESS, NULL};

json_t *read_job_document(const char *path, json_t *errors) {
    Buffer text = {0};
    Error error;
    json_t *document = NULL;
    if (file_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, 4 * (size_t)JOB_MAX_BYTES, &text, &error))
        document = job_parse(text.data, text.size, errors);
    else
        json_array_append_new(errors, json_pack("{ss so}", "pointer", "", "detail",
                                                json_text(error.code ? strerror(error.code) : error.message)));
    buffer_free(&text);
    return document;
}

/* Leaves a group that is not an object for the decoder to refuse. */
static void set_key(json_t *document, const char *group, const char *key, json_t *value) {
    if (!json_object_get(document, group)) json_object_set_new(document, group, json_object());
    json_object_set_new(json_object_get(document, group), key, value);
}

static int all_cores(const Preparation *work) { return work->settings->cores * work->ranks; }

static bool load_given(Preparation *work) {
    const RunSettings *settings = work->settings;
    if (!(work->document = read_job_document(settings->job_path, work->faults))) return false;
    const json_t *ranks = json_object_get(json_object_get(work->document, "resources"), "ranks");
    if (json_number_value(ranks) > 1 && work->ranks == 1)
        log_line(LOG_NEWS, "Running as one process. For %g ranks: mpirun -n %g undular-mpi run ...",
                 json_number_value(ranks), json_number_value(ranks));
    if (!ranks || json_number_value(ranks) >= 1)
        set_key(work->document, "resources", "ranks", json_integer(work->ranks));
    if (settings->threads) set_key(work->document, "resources", "threads", json_integer(settings->threads));
    if (settings->end_time > 0) set_key(work->document, "time", "end", json_real(settings->end_time));
    if (!(work->start->job = load_with_originals(work->document, settings, all_cores(work), work->faults)))
        return false;
    work->resolved = resolved_with_copies(work->start->job);
    return true;
}

static bool has(const Preparation *work, const char *name) {
    return path_exists(path_join(work->settings->folder, name).text);
}

static bool holds_run(const Preparation *work) { return has(work, RESULT_SUMMARY) || has(work, RESULT_FIELDS); }

static bool check_no_run_is_lost(Preparation *work) {
    const RunSettings *settings = work->settings;
    return settings->resume || settings->overwrite || !holds_run(work) ||
           FAIL(&work->error, ERROR_BAD_INPUT,
                "%s already holds results: add --resume to go on with them or --overwrite to replace them, or choose "
                "another folder",
                settings->folder);
}

/* In a folder that no run has used, files with the names of results are the user's own. */
static bool check_no_file_is_lost(Preparation *work) {
    static const char *const NAMES[] = {RESULT_JOB,     RESULT_INPUTS,   RESULT_GAUGES,     RESULT_STATISTICS,
                                        RESULT_HISTORY, RESULT_PROGRESS, RESULT_CHECKPOINT, NULL};
    if (work->settings->overwrite || holds_run(work)) return true;
    for (const char *const *name = NAMES; *name; name++)
        if (has(work, *name) && !has(work, RESULT_LOCK))
            return FAIL(&work->error, ERROR_BAD_INPUT,
                        "the results would replace %s/%s: choose another folder, or add --overwrite",
                        work->settings->folder, *name);
    return true;
}

static bool create_folder(Preparation *work) {
    Error *error = &work->error;
    if (folder_create(work->settings->folder, error)) return true;
    if (!error_is_full_disk(error) && error->code != EIO) error->kind = ERROR_BAD_INPUT;
    return false;
}

static bool take_folder(Preparation *work) {
    const char *folder = work->settings->folder;
    /* Checked before the lock too, so that a refused folder gets no lock file. */
    return (worker_is_running(folder, NULL) || check_no_run_is_lost(work)) && check_no_file_is_lost(work) &&
           create_folder(work) && lock_folder(folder, &work->error) && check_no_run_is_lost(work);
}

static bool write_job(Preparation *work) {
    return json_write_file_durably(path_join(work->settings->folder, RESULT_JOB).text, work->resolved, &work->error);
}

static bool write_summary(Preparation *work, double continued_from) {
    work->start->summary = summary_create(work->start->job, continued_from);
    return summary_write(work->settings->folder, work->start->summary, RUN_RUNNING, &work->error);
}

/* The summary comes last, so a folder that has one has the job and its files too. */
static bool begin_afresh(Preparation *work) {
    const RunSettings *settings = work->settings;
    for (const char *const *name = RESULT_NAMES; *name; name++)
        if (!tree_remove(path_join(settings->folder, *name).text, &work->error)) return false;
    file_sync(path_parent(settings->folder).text, NULL); /* which we may have no right to read */
    return make_copies(work->start->job, settings, &work->error) &&
           tree_sync(path_join(settings->folder, RESULT_INPUTS).text, &(double){0}, &work->error) && write_job(work) &&
           write_summary(work, 0);
}

/* The stored job, with what may change taken from the given one. */
static bool load_stored(Preparation *work, const json_t *stored, double end_time) {
    static const char *const FROM_GIVEN[] = {"name", "description", "verify", "resources", NULL};
    json_t *document = end_time > end_time_of(stored) ? job_continued(stored, end_time) : json_deep_copy(stored);
    for (const char *const *key = FROM_GIVEN; *key; key++)
        if (json_object_get(work->resolved, *key))
            json_object_set(document, *key, json_object_get(work->resolved, *key));
    json_decref(work->resolved);
    job_free(work->start->job);
    work->start->job = load_with_copies(document, work->settings->folder, all_cores(work), work->faults);
    work->resolved = document;
    return work->start->job != NULL;
}

/* The job.json of an earlier release lacks the keys that came later, which decoding it again fills in. */
static bool is_same_job(Preparation *work, const json_t *stored, double first_end) {
    GivenJob given = {work->document, work->start->job, work->resolved};
    if (check_unchanged(&given, stored, first_end, &work->error)) return true;
    json_t *faults = json_array();
    Job *again = load_with_copies(stored, work->settings->folder, all_cores(work), faults);
    bool same = again && check_unchanged(&given, again->resolved, first_end, &work->error);
    job_free(again);
    json_decref(faults);
    return same;
}

static bool go_on(Preparation *work, const json_t *stored, RunStatus status, const json_t *summary) {
    const char *folder = work->settings->folder;
    const Job *given = work->start->job;
    Error *error = &work->error;
    double stored_end = end_time_of(stored), first_end = json_number_at(summary, "continued_from", stored_end),
           end = given->setup.end_time;
    if (end == first_end && work->settings->end_time == 0) end = stored_end; /* the job file is from before --end */
    if (!is_same_job(work, stored, first_end) || !check_copies_match(given, work->settings, error) ||
        !checkpoint_find(folder, end == stored_end, &work->start->checkpoint, error))
        return false;
    if (end < stored_end)
        return FAIL(error, ERROR_BAD_INPUT,
                    "cannot resume with an earlier end: /time/end is now %g s, but the run goes to %g s", end,
                    stored_end);
    work->finished = status == RUN_SUCCEEDED && end == stored_end &&
                     (!given->verify || json_is_true(json_object_get(stored, "verify")));
    if (work->finished) return true;
    /* The summary comes first, so that a later end in job.json is never taken for reached. */
    return load_stored(work, stored, end) && write_summary(work, end > first_end ? first_end : 0) &&
           tree_remove(path_join(folder, RESULT_STATISTICS).text, error) &&
           (end == stored_end || checkpoint_discard(folder, SLOT_CLOSING, error)) && write_job(work);
}

static bool store_is_known(const char *folder, Error *error) {
    Path path = path_join(folder, RESULT_FIELDS "/.zmetadata");
    json_t *metadata = json_read_file(path.text, NULL);
    bool known = format_is_known(json_object_get(json_object_get(metadata, "metadata"), ".zattrs"),
                                 RESULTS_FORMAT_VERSION, path.text, error);
    json_decref(metadata);
    return known;
}

static bool resume(Preparation *work) {
    const char *folder = work->settings->folder;
    Path summary_path = path_join(folder, RESULT_SUMMARY);
    json_t *summary, *stored = NULL;
    RunStatus status = worker_read_summary(folder, &summary);
    bool ok = store_is_known(folder, &work->error) &&
              format_is_known(summary, RESULTS_FORMAT_VERSION, summary_path.text, &work->error) &&
              (stored = json_read_file(path_join(folder, RESULT_JOB).text, &work->error)) &&
              go_on(work, stored, status, summary);
    json_decref(stored);
    json_decref(summary);
    return ok;
}

static bool prepare(Preparation *work, WorkerExit *status) {
    const RunSettings *settings = work->settings;
    if (load_given(work) && take_folder(work) &&
        (settings->resume && holds_run(work) ? resume(work) : begin_afresh(work))) {
        if (work->finished) log_line(LOG_NEWS, "The run in %s is already finished.", settings->folder);
        *status = WORKER_SUCCEEDED;
        return !work->finished;
    }
    if (json_array_size(work->faults)) {
        log_faults(LOG_ERROR, settings->job_path, work->faults);
        *status = WORKER_BAD_INPUT;
    } else {
        log_line(LOG_ERROR, "%s", work->error.message);
        *status = work->error.code == EBUSY          ? WORKER_BUSY
                  : work->error.kind == ERROR_SYSTEM ? WORKER_FAILED
                                                     : WORKER_BAD_INPUT;
    }
    return false;
}

/* The other ranks get the resolved job from the leader, and read its files from the folder. */
static bool share_job(Preparation *work, const Team *team) {
    Buffer text = {0};
    if (is_leader(team)) json_add_to_buffer(&text, work->resolved, false);
    size_t size = text.size;
    team_follow_leader(team, &size, sizeof size);
    team_follow_leader(team, is_leader(team) ? text.data : buffer_extend(&text, size), size);
    team_follow_leader(team, &work->start->checkpoint, sizeof work->start->checkpoint);
    if (!is_leader(team) && (work->resolved = job_parse(text.data, size, work->faults)))
        work->start->job = load_with_copies(work->resolved, work->settings->folder, all_cores(work), work->faults);
    buffer_free(&text);
    if (!work->start->job)
        error_set(&work->error, ERROR_SYSTEM,
                  "rank %d cannot load the job; is the result folder shared by all machines? %s", team->ranks.rank,
                  json_string_at(json_array_get(work->faults, 0), "detail", ""));
    if (team_agree(team, work->start->job != NULL, &work->error)) return true;
    log_line(LOG_ERROR, "%s", work->error.message);
    json_object_set_new(work->start->summary, "error", json_text(work->error.message));
    if (is_leader(team)) summary_write(work->settings->folder, work->start->summary, RUN_FAILED, NULL);
    return false;
}

bool start_run(const RunSettings *settings, const Team *team, Start *start, WorkerExit *status) {
    *start = (Start){0};
    *status = WORKER_FAILED;
    Preparation work = {.settings = settings, .ranks = team->ranks.count, .start = start, .faults = json_array()};
    bool ready = is_leader(team) && prepare(&work, status);
    team_follow_leader(team, &ready, sizeof ready);
    team_follow_leader(team, status, sizeof *status);
    if (ready && team->ranks.count > 1 && !(ready = share_job(&work, team))) *status = WORKER_FAILED;
    json_decref(work.document);
    json_decref(work.resolved);
    json_decref(work.faults);
    return ready;
}
