/* Jobs that have been submitted. */
#include "server/base/clock.h"
#include "server/daemon/routes/handlers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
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

/* A cursor is a job's number, and in a list by size also its size: "NUMBER-BYTES". */
static bool query_cursor(Call *call, JobCursor *cursor) {
    const char *text = http_query(call->http, "cursor");
    if (!text) return true;
    char *end;
    cursor->number = strtoll(text, &end, 10);
    if (*end == '-') cursor->disk_bytes = strtoll(end + 1, &end, 10);
    if (!*end && cursor->number > 0 && cursor->disk_bytes >= 0) return true;
    http_reply_problem(call->http, 400, "\"cursor\" must be the \"next\" of an earlier page, not \"%.40s\".", text);
    return false;
}

static bool query_filter(Call *call, JobFilter *filter) {
    static const char *const ORDERS[] = {
        [NEWEST_FIRST] = "newest", [OLDEST_FIRST] = "oldest", [LARGEST_FIRST] = "largest", NULL};
    static const char *const FLAGS[] = {"false", "true", NULL};
    HttpRequest *http = call->http;
    *filter = (JobFilter){.viewer = call->user.number,
                          .owner = http_query(http, "owner"),
                          .sweep = http_query(http, "group"),
                          .model = http_query(http, "model"),
                          .text = http_query(http, "q"),
                          .keep = -1};
    int64_t limit = PAGE_SIZE_DEFAULT;
    int order = NEWEST_FIRST;
    double days = NAN;
    bool ok = query_integer(call, "limit", 1, PAGE_SIZE_MOST, &limit) && query_cursor(call, &filter->after) &&
              query_statuses(call, &filter->statuses) && query_choice(call, "sort", ORDERS, &order) &&
              query_choice(call, "keep", FLAGS, &filter->keep) && query_number(call, "older_than", 0, INFINITY, &days);
    filter->limit = (int)limit;
    filter->order = (JobOrder)order;
    filter->ended_before = clock_unix() - 86400 * days;
    return ok;
}

void list_jobs(Call *call) {
    JobFilter filter;
    if (!query_filter(call, &filter)) return;
    size_t limit = (size_t)filter.limit++; /* one more, to learn whether there is a next page */

    Db *db = call_read(call);
    json_t *ids = jobs_matching(db, &filter), *jobs = json_array();
    JobCursor last = {0};
    for (size_t i = 0; i < json_array_size(ids) && i < limit; i++) {
        JobRecord job;
        if (job_find(db, id_at(ids, i), &job))
            json_array_append_new(jobs, scheduler_describe(call->service->scheduler, &job));
        if (json_array_size(ids) > limit) last = (JobCursor){job.number, job.usage.disk_bytes};
        job_record_free(&job);
    }
    json_t *next = last.number && filter.order == LARGEST_FIRST
                       ? json_sprintf("%lld-%lld", (long long)last.number, (long long)last.disk_bytes)
                       : json_cursor(last.number);
    http_reply_json(call->http, 200, json_pack("{so so}", "jobs", jobs, "next", next));
    json_decref(ids);
    call_finish(call, db);
}

static bool has_ended(Call *call) {
    return !load_subject(call, ABOUT_JOB, call->job.id) || status_is_final(call->job.status);
}

void get_job(Call *call) {
    if (long_poll(call, call->job.id, has_ended))
        http_reply_json(call->http, 200, scheduler_describe(call->service->scheduler, &call->job));
}

void change_job(Call *call) {
    Change change;
    Error error;
    if (!read_change(call, &change)) return;
    if (scheduler_change_job(call->service->scheduler, call->job.id, &change, &error))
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
