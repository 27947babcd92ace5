/* Jobs that have been submitted. */
#include "server/daemon/routes/handlers.h"

#include <stdio.h>
#include <string.h>

void reply_job(Call *call, int status, Id id) {
    if (load_subject(call, ABOUT_JOB, id))
        http_reply_json(call->http, status, scheduler_describe(call->service->scheduler, &call->job));
}

static bool query_statuses(Call *call, unsigned *statuses) {
    const char *list = http_query(call->http, "status");
    *statuses = list ? 0 : ~0U;
    for (; list && *list; list += strspn(list, ", ")) {
        char word[24];
        int length = (int)strcspn(list, ", ");
        snprintf(word, sizeof word, "%.*s", length, list);
        if (status_from(word) == STATUS_COUNT) {
            http_reply_problem(call->http, 400,
                               "\"status\" takes queued, running, succeeded, failed and cancelled, not \"%s\".", word);
            return false;
        }
        *statuses |= 1U << status_from(word);
        list += length;
    }
    return true;
}

void list_jobs(Call *call) {
    HttpRequest *http = call->http;
    JobFilter filter = {.viewer = call->user.number,
                        .owner = http_query(http, "owner"),
                        .sweep = http_query(http, "group"),
                        .model = http_query(http, "model"),
                        .text = http_query(http, "q")};
    int limit;
    if (!query_page(call, &limit, &filter.before) || !query_statuses(call, &filter.statuses)) return;
    filter.limit = limit + 1; /* to learn whether there is a next page */

    Db *db = call_read(call);
    json_t *ids = jobs_matching(db, &filter), *jobs = json_array();
    int64_t last = 0;
    for (size_t i = 0; i < json_array_size(ids) && i < (size_t)limit; i++) {
        JobRecord job;
        if (job_find(db, id_at(ids, i), &job))
            json_array_append_new(jobs, scheduler_describe(call->service->scheduler, &job));
        last = job.number;
        job_record_free(&job);
    }
    json_t *page =
        json_pack("{so so}", "jobs", jobs, "next", json_cursor(json_array_size(ids) > (size_t)limit ? last : 0));
    json_decref(ids);
    if (call_finish(call, db)) http_reply_json(http, 200, json_incref(page));
    json_decref(page);
}

static bool has_ended(Call *call) {
    return !load_subject(call, ABOUT_JOB, call->job.id) || status_is_final(call->job.status);
}

void get_job(Call *call) {
    if (long_poll(call, call->job.id, has_ended))
        http_reply_json(call->http, 200, scheduler_describe(call->service->scheduler, &call->job));
}

void change_job(Call *call) {
    const char *name;
    int shared;
    Error error;
    if (!read_change(call, &name, &shared)) return;
    if (scheduler_change_job(call->service->scheduler, call->job.id, name, shared, &error))
        reply_job(call, 200, call->job.id);
    else
        reply_error(call, &error);
}

void delete_job(Call *call) {
    Error error;
    json_t *ids = json_pack("[s]", call->job.id.text);
    if (scheduler_delete(call->service->scheduler, ids, &error))
        http_reply_empty(call->http, 204);
    else
        reply_error(call, &error);
    json_decref(ids);
}

void cancel_job(Call *call) {
    if (call->job.status == STATUS_SUCCEEDED || call->job.status == STATUS_FAILED) {
        http_reply_problem(call->http, 409, "The job has already %s.", STATUS_NAMES[call->job.status]);
        return;
    }
    Error error;
    json_t *ids = json_pack("[s]", call->job.id.text);
    if (scheduler_cancel(call->service->scheduler, ids, &error))
        reply_job(call, 200, call->job.id);
    else
        reply_error(call, &error);
    json_decref(ids);
}
