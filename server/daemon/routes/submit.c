/* The routes that check and queue jobs. */
#include "api/faults.h"
#include "api/job.h"
#include "api/sweep.h"
#include "api/sweep_report.h"
#include "server/daemon/routes/checking.h"
#include "server/daemon/routes/handlers.h"

#include <string.h>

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

/* Returns the members, or NULL after a reply. The jobs' faults join the call's. */
static json_t *check_members_of_sweep(Call *call, Checked *checked) {
    json_t *members = parse_body(call) ? sweep_expand(call->body, call->faults) : NULL;
    if (reply_if_bad_job(call)) return NULL;
    json_t *documents = json_array();
    for (size_t i = 0; i < json_array_size(members); i++)
        json_array_append(documents, json_object_get(json_array_get(members, i), "job"));
    bool ok = check_documents(call, documents, checked);
    for (size_t i = 0; i < checked->count; i++) {
        sweep_add_errors(call->body, json_array_get(members, i), errors_of(checked, i), call->faults);
        checked->jobs[i].parameters = json_object_get(json_array_get(members, i), "values");
    }
    if (ok && !reply_if_bad_job(call)) return members;
    json_decref(members);
    return NULL;
}

void submit_sweep(Call *call) {
    Submission submission;
    Checked checked = {0};
    json_t *members = begin_submission(call, &submission) ? check_members_of_sweep(call, &checked) : NULL;
    if (members) {
        submission.sweep_name =
            json_string_at(call->body, "name", json_string_at(json_object_get(call->body, "job"), "name", ""));
        submission.sweep_parameters = json_object_get(call->body, "parameters");
        finish_submission(call, &submission, &checked);
    }
    checked_free(&checked);
    json_decref(members);
}

void check_sweep(Call *call) {
    const Policy *policy = call->service->settings.policy;
    Checked checked = {0};
    json_t *members = check_members_of_sweep(call, &checked);
    if (members) {
        json_t *report = sweep_report(call->body, members, checked.reports, policy_cores_for(policy, &call->user));
        policy_warn_of_disk(policy, call->service->store, &call->user,
                            json_number_at(json_object_get(report, "estimate"), "disk_bytes", 0),
                            json_object_get(report, "warnings"));
        http_reply_json(call->http, 200, report);
    }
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
        checked.jobs->resolved = document; /* what an earlier release left open is for the worker to settle */
        if (scheduler_continue(call->service->scheduler, job->owner, checked.jobs, &error))
            reply_job(call, 200, job->id);
        else
            reply_error(call, &error);
    }
    checked_free(&checked);
    json_decref(document);
}
