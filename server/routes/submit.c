/* The routes that take job documents. All of them check in the same way. */
#include "api/faults.h"
#include "api/job.h"
#include "api/sweep.h"
#include "server/routes/errand.h"
#include "server/routes/handlers.h"
#include "server/store/uploads.h"
#include "server/util/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Adds each NAME of a {"file": NAME} to the object `names`. */
static void collect_file_names(json_t *value, json_t *names) {
    const char *key, *name = json_string_at(value, "file", NULL);
    json_t *member;
    if (name) json_object_set_new(names, name, json_null());
    json_object_foreach(value, key, member) { collect_file_names(member, names); }
    for (size_t i = 0; i < json_array_size(value); i++) collect_file_names(json_array_get(value, i), names);
}

/* Maps the ids in `documents` to paths, leaving out all that the caller may not read. A job that is being
 * continued has a right to its files, and its own copies of them. */
static json_t *locate_files(Call *call, json_t *documents) {
    json_t *names = json_object(), *paths = json_object(), *unused;
    const Store *store = call->service->store;
    const char *name;
    collect_file_names(documents, names);
    Db *db = call_read(call);
    json_object_foreach(names, name, unused) {
        json_t *file = upload_describe(db, id_from(name), call->user.number, NULL);
        Path path = store_file_path(store, id_from(name));
        if (call->job.number && !path_exists(path.text))
            path = path_format("%s/inputs/%s", store_result_folder(store, call->job.id).text, name);
        if (file || call->job.number) json_object_set_new(paths, name, json_string(path.text));
        json_decref(file);
    }
    json_decref(names);
    if (call_finish(call, db)) return paths;
    json_decref(paths);
    return NULL;
}

typedef struct {
    json_t *reports; /* job_report's, with the server's own refusals among their errors */
    NewJob *jobs;    /* filled in for the valid ones */
    size_t count;
    json_t *kept; /* what else they point to */
} Checked;

static void checked_free(Checked *checked) {
    json_decref(checked->reports);
    json_decref(checked->kept);
    free(checked->jobs);
}

static json_t *decode(Call *call, json_t *documents) {
    json_t *files = locate_files(call, documents), *answer;
    if (!files) return NULL;
    json_t *order = json_pack("{ss sO so si}", "task", "check", "jobs", documents, "files", files, "cores",
                              policy_cores_for(call->service->settings.policy, &call->user));
    Error error;
    if (json_object_size(files) || json_array_size(documents) > 1) {
        answer = run_errand(call, GATE_INPUT, order, &error);
    } else {
        gate_enter(call, GATE_CHECK);
        answer = errand_perform(order, &error);
        gate_leave(call, GATE_CHECK);
    }
    if (!answer) reply_error(call, &error);
    json_t *reports = json_incref(json_object_get(answer, "reports"));
    json_decref(order);
    json_decref(answer);
    return reports;
}

static json_t *file_ids_of(json_t *document) {
    json_t *names = json_object(), *ids = json_array(), *unused;
    const char *name;
    collect_file_names(document, names);
    json_object_foreach(names, name, unused) { json_array_append_new(ids, json_string(name)); }
    json_decref(names);
    return ids;
}

/* Takes the reference to `documents`, an array. */
static bool check_documents(Call *call, json_t *documents, Checked *checked) {
    *checked = (Checked){.reports = decode(call, documents), .kept = json_pack("[o]", documents)};
    checked->count = json_array_size(checked->reports);
    checked->jobs = allocate(checked->count + 1, sizeof(NewJob));
    for (size_t i = 0; i < checked->count; i++) {
        json_t *report = json_array_get(checked->reports, i), *document = json_array_get(documents, i);
        if (!json_is_true(json_object_get(report, "valid"))) continue;
        json_t *files = file_ids_of(document);
        json_array_append_new(checked->kept, files);
        NewJob *job = &checked->jobs[i];
        *job = (NewJob){.request = document,
                        .resolved = json_object_get(report, "job"),
                        .warnings = json_object_get(report, "warnings"),
                        .files = files};
        bool flexible = !json_is_number(json_object_get(json_object_get(document, "resources"), "threads"));
        if (!policy_admit(call->service->settings.policy, call->service->store, &call->user, report, flexible,
                          &job->demand, json_object_get(report, "errors")))
            json_object_set_new(report, "valid", json_false());
    }
    return checked->reports;
}

static json_t *errors_of(const Checked *checked, size_t index) {
    return json_object_get(json_array_get(checked->reports, index), "errors");
}

static bool parse_body(Call *call) {
    const Buffer *body = &call->http->body;
    call->body = job_parse(body->size ? body->data : "", body->size, call->faults);
    return call->body;
}

/* Leaves the faults of a bad job in the call, and replies only to a failure of the server's own. */
static bool check_one(Call *call, json_t *document, Checked *checked) {
    if (!check_documents(call, json_pack("[O]", document), checked)) return false;
    json_array_extend(call->faults, errors_of(checked, 0));
    return true;
}

static bool reply_if_bad_job(Call *call) {
    if (!json_array_size(call->faults) || !query_flag(call, "lenient")) return reply_if_faults(call);
    http_reply_json(call->http, 200, job_report(NULL, call->faults));
    return true;
}

void check_job(Call *call) {
    Checked checked = {0};
    if ((!parse_body(call) || check_one(call, call->body, &checked)) && !reply_if_bad_job(call))
        http_reply_json(call->http, 200, json_incref(json_array_get(checked.reports, 0)));
    checked_free(&checked);
}

static void reply_made(Call *call, Id id) {
    bool is_sweep = call->route->handle == submit_sweep;
    (is_sweep ? reply_sweep : reply_job)(call, 201, id);
    if (call->http->status == 201) add_location(call, is_sweep ? "sweeps" : "jobs", id.text);
}

/* Answers a repeated request before any check, since its files or quotas may be gone by now. */
static bool begin_submission(Call *call, Submission *submission) {
    const char *key = http_header(call->http, "Idempotency-Key");
    *submission = (Submission){.owner = call->user.number, .idempotency_key = key && *key ? key : NULL};
    if (!submission->idempotency_key) return true;
    if (strlen(key) > LONGEST_NAME) {
        http_reply_problem(call->http, 400, "An Idempotency-Key has at most %d characters.", LONGEST_NAME);
        return false;
    }
    submission->digest = digest_of(call->http->body.size ? call->http->body.data : "", call->http->body.size);
    Id made;
    Digest first;
    Db *db = call_read(call);
    bool repeated =
        idempotency_find(db, call->user.number, key, &made, &first) && strcmp(first.text, submission->digest.text) == 0;
    if (call_finish(call, db) && repeated) reply_made(call, made);
    return !call->http->status;
}

static void finish_submission(Call *call, Submission *submission, const Checked *checked) {
    submission->jobs = checked->jobs;
    submission->count = checked->count;
    Id made;
    Error error;
    if (scheduler_submit(call->service->scheduler, submission, &made, &error))
        reply_made(call, made);
    else
        reply_error(call, &error);
}

void submit_job(Call *call) {
    Submission submission;
    Checked checked = {0};
    if (begin_submission(call, &submission) && (!parse_body(call) || check_one(call, call->body, &checked)) &&
        !reply_if_faults(call))
        finish_submission(call, &submission, &checked);
    checked_free(&checked);
}

void submit_sweep(Call *call) {
    Submission submission;
    if (!begin_submission(call, &submission)) return;
    json_t *members = parse_body(call) ? sweep_expand(call->body, call->faults) : NULL;
    if (reply_if_faults(call)) return;
    json_t *documents = json_array();
    for (size_t i = 0; i < json_array_size(members); i++)
        json_array_append(documents, json_object_get(json_array_get(members, i), "job"));

    Checked checked;
    bool ok = check_documents(call, documents, &checked);
    for (size_t i = 0; i < checked.count; i++) {
        sweep_add_errors(call->body, json_array_get(members, i), errors_of(&checked, i), call->faults);
        checked.jobs[i].parameters = json_object_get(json_array_get(members, i), "values");
    }
    submission.sweep_name =
        json_string_at(call->body, "name", json_string_at(json_object_get(call->body, "job"), "name", ""));
    submission.sweep_parameters = json_object_get(call->body, "parameters");
    if (ok && !reply_if_faults(call)) finish_submission(call, &submission, &checked);
    checked_free(&checked);
    json_decref(members);
}

/* The stored job with its new end. Its threads are left open again if they were at first. */
static json_t *continued_document(Call *call, double end) {
    Db *db = call_read(call);
    json_t *resolved = job_document(db, call->job.id, true);
    if (!call_finish(call, db)) return NULL;
    if (!resolved) {
        http_reply_problem(call->http, 404, "There is no such job.");
        return NULL;
    }
    json_t *document = end > call->job.end_time ? job_continued(resolved, end) : json_incref(resolved);
    if (call->job.demand.flexible) json_object_del(json_object_get(document, "resources"), "threads");
    json_decref(resolved);
    return document;
}

void continue_job(Call *call) {
    static const Member MEMBERS[] = {{"end", MEMBER_NUMBER, false}, {0}};
    const JobRecord *job = &call->job;
    if (!read_body(call, MEMBERS)) return;
    if (!status_is_final(job->status)) {
        http_reply_problem(call->http, 409, "The job has not ended yet.");
        return;
    }
    double end = json_number_at(call->body, "end", job->end_time);
    if (end < job->end_time || (end == job->end_time && job->status == STATUS_SUCCEEDED))
        fault_add(call->faults, "/end", "Must be later than the job's present end, %.15g s.", job->end_time);
    json_t *document = reply_if_faults(call) ? NULL : continued_document(call, end);
    Checked checked = {0};
    if (document && check_one(call, document, &checked) && !reply_if_faults(call)) {
        Error error;
        checked.jobs->id = job->id;
        if (scheduler_continue(call->service->scheduler, job->owner, checked.jobs, &error))
            reply_job(call, 200, job->id);
        else
            reply_error(call, &error);
    }
    checked_free(&checked);
    json_decref(document);
}

static void draw_preview(Call *call, json_t *order) {
    json_t *files = locate_files(call, call->body);
    if (!files) return;
    call->scratch = store_cache_path(call->service->store, id_new().text);
    bool gzip = http_accepts_gzip(call->http);
    json_object_update_new(order, json_pack("{ss sO so sb ss}", "task", "preview", "job", call->body, "files", files,
                                            "gzip", gzip, "to", call->scratch.text));
    Error error;
    Buffer picture = {0};
    json_t *answer = run_errand(call, GATE_INPUT, order, &error);
    json_array_extend(call->faults, json_object_get(answer, "errors"));
    if (reply_if_bad_job(call)) {
        /* That is the answer. */
    } else if (answer && file_read(call->scratch.text, SIZE_MAX, &picture, &error)) {
        reply_picture(call, &picture, gzip);
    } else {
        reply_error(call, &error);
    }
    buffer_free(&picture);
    json_decref(answer);
}

void preview_job(Call *call) {
    int64_t size = 400;
    json_t *order = json_object();
    if (query_integer(call, "size", UND_MIN_CELLS, 65536, &size) && query_slice_into(call, order)) {
        json_object_set_new(order, "size", json_integer(size));
        json_object_set_new(order, "field", json_text(http_query(call->http, "field")));
        if (parse_body(call))
            draw_preview(call, order);
        else
            reply_if_bad_job(call);
    }
    json_decref(order);
}
