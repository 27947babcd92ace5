/* Sweeps that have been submitted. */
#include "server/base/csv.h"
#include "server/daemon/routes/handlers.h"

#include <math.h>
#include <string.h>

static json_t *describe_sweep(const SweepRecord *sweep) {
    json_t *counts = json_object();
    for (JobStatus status = 0; status < STATUS_COUNT; status++)
        json_object_set_new(counts, STATUS_NAMES[status], json_integer(sweep->counts[status]));
    return json_pack("{ss so ss sb so sO so sb sI sf}", "id", sweep->id.text, "name", json_text(sweep->name), "owner",
                     sweep->owner_name, "shared", sweep->shared, "created_at", json_time(sweep->created), "parameters",
                     sweep->parameters, "counts", counts, "keep", sweep->keep, "disk_bytes",
                     (json_int_t)sweep->disk_bytes, "progress", fmin(sweep->progress, 1));
}

static json_t *members_of(Call *call) {
    Db *db = call_read(call);
    json_t *ids = jobs_of_sweep(db, call->sweep.id);
    if (call_finish(call, db)) return ids;
    json_decref(ids);
    return NULL;
}

void reply_sweep(Call *call, int status, Id id) {
    json_t *ids = load_subject(call, ABOUT_SWEEP, id) ? members_of(call) : NULL;
    if (!ids) return;
    json_t *sweep = describe_sweep(&call->sweep);
    json_object_set_new(sweep, "jobs", ids);
    http_reply_json(call->http, status, sweep);
}

void list_sweeps(Call *call) {
    int limit;
    int64_t before, last = 0;
    if (!query_page(call, &limit, &before)) return;
    Db *db = call_read(call);
    json_t *ids = sweeps_visible(db, call->user.number, before, limit + 1), *sweeps = json_array();
    for (size_t i = 0; i < json_array_size(ids) && i < (size_t)limit; i++) {
        SweepRecord sweep;
        if (sweep_find(db, id_at(ids, i), &sweep)) json_array_append_new(sweeps, describe_sweep(&sweep));
        last = sweep.number;
        sweep_record_free(&sweep);
    }
    http_reply_json(
        call->http, 200,
        json_pack("{so so}", "sweeps", sweeps, "next", json_cursor(json_array_size(ids) > (size_t)limit ? last : 0)));
    json_decref(ids);
    call_finish(call, db);
}

static bool has_ended(Call *call) {
    return !load_subject(call, ABOUT_SWEEP, call->sweep.id) ||
           !(call->sweep.counts[STATUS_QUEUED] + call->sweep.counts[STATUS_RUNNING]);
}

void get_sweep(Call *call) {
    if (long_poll(call, (Id){0}, has_ended)) reply_sweep(call, 200, call->sweep.id);
}

void change_sweep(Call *call) {
    Change change;
    Error error;
    if (!read_change(call, &change)) return;
    if (scheduler_change_sweep(call->service->scheduler, call->sweep.id, &change, &error))
        reply_sweep(call, 200, call->sweep.id);
    else
        reply_error(call, &error);
}

static bool apply_to_members(Call *call, bool (*apply)(Scheduler *scheduler, const json_t *ids, Error *error)) {
    Error error;
    json_t *ids = members_of(call);
    if (ids && !apply(call->service->scheduler, ids, &error)) reply_error(call, &error);
    json_decref(ids);
    return !call->http->status;
}

void delete_sweep(Call *call) {
    if (apply_to_members(call, scheduler_delete)) http_reply_empty(call->http, 204);
}

void cancel_sweep(Call *call) {
    if (apply_to_members(call, scheduler_cancel)) reply_sweep(call, 200, call->sweep.id);
}

void continue_sweep(Call *call) {
    static const Member MEMBERS[] = {{"cancelled", MEMBER_FLAG, false}, {0}};
    if (!read_body(call, MEMBERS)) return;
    unsigned statuses = 1U << STATUS_FAILED;
    if (json_is_true(json_object_get(call->body, "cancelled"))) statuses |= 1U << STATUS_CANCELLED;
    Error error;
    if (scheduler_continue_sweep(call->service->scheduler, &call->sweep, statuses, &error))
        reply_sweep(call, 200, call->sweep.id);
    else
        reply_error(call, &error);
}

/* ---- The table ---- */

/* A summary's plain values, and those of its objects as "error_estimate.total". The job has its own status and error.
 */
static void add_summary(json_t *row, const char *prefix, json_t *summary) {
    const char *key;
    json_t *value;
    json_object_foreach(summary, key, value) {
        Path column = path_format("%s%s", prefix, key);
        if (json_is_object(value))
            add_summary(row, path_format("%s.", column.text).text, value);
        else if (!json_is_array(value) && !json_object_get(row, column.text) && strcmp(key, "format_version") != 0 &&
                 strcmp(key, "error") != 0)
            json_object_set(row, column.text, value);
    }
}

static json_t *row_of(const JobRecord *job) {
    json_t *row = json_pack("{ss so}", "id", job->id.text, "name", json_text(job->name));
    json_object_update(row, job->parameters);
    json_object_set_new(row, "status", json_string(STATUS_NAMES[job->status]));
    add_summary(row, "", job->summary);
    return row;
}

static void add_cell(Buffer *csv, const json_t *value) {
    if (json_is_string(value)) {
        csv_add_text(csv, json_string_value(value));
    } else if (json_is_number(value)) {
        json_add_to_buffer(csv, value, false);
    } else if (value && !json_is_null(value)) {
        Buffer text = {0};
        json_add_to_buffer(&text, value, false);
        csv_add_text(csv, text.data);
        buffer_free(&text);
    }
}

/* With no `row`, the header. */
static void add_line(Buffer *csv, json_t *columns, const json_t *row) {
    const char *column, *separator = "";
    json_t *unused;
    json_object_foreach(columns, column, unused) {
        buffer_add_text(csv, separator);
        separator = ",";
        if (row)
            add_cell(csv, json_object_get(row, column));
        else
            csv_add_text(csv, column);
    }
    buffer_add_text(csv, "\n");
}

void get_sweep_table(Call *call) {
    json_t *rows = json_array(), *columns = json_object();
    Db *db = call_read(call);
    json_t *ids = jobs_of_sweep(db, call->sweep.id);
    for (size_t i = 0; i < json_array_size(ids); i++) {
        JobRecord job;
        if (job_find(db, id_at(ids, i), &job) && (job.shared || job.owner == call->user.number)) {
            json_t *row = row_of(&job);
            json_object_update(columns, row);
            json_object_set_new(row, "error", json_text(job.error));
            json_array_append_new(rows, row);
        }
        job_record_free(&job);
    }
    if (call_finish(call, db)) {
        Buffer csv = {0};
        json_object_set_new(columns, "error", json_null());
        add_line(&csv, columns, NULL);
        for (size_t i = 0; i < json_array_size(rows); i++) add_line(&csv, columns, json_array_get(rows, i));
        http_reply_buffer(call->http, 200, "text/csv; charset=utf-8", &csv);
        add_download_name(call, call->sweep.name, ".csv");
    }
    json_decref(ids);
    json_decref(rows);
    json_decref(columns);
}
