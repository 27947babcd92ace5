#include "server/daemon/store/jobs.h"

#include "server/base/clock.h"
#include "server/base/json.h"
#include "server/daemon/store/sql.h"
#include "server/daemon/store/uploads.h"

#include <stdlib.h>
#include <string.h>

const char *const STATUS_NAMES[STATUS_COUNT] = {"queued", "running", "succeeded", "failed", "cancelled"};

JobStatus status_from(const char *name) {
    JobStatus status = 0;
    while (status < STATUS_COUNT && strcmp(STATUS_NAMES[status], name) != 0) status++;
    return status;
}

void job_record_free(JobRecord *job) {
    free(job->owner_name);
    free(job->name);
    free(job->model);
    free(job->error);
    json_decref(job->cells);
    json_decref(job->parameters);
    json_decref(job->warnings);
    json_decref(job->summary);
    *job = (JobRecord){0};
}

static double end_time_of(const NewJob *job) {
    return json_number_at(json_object_get(job->resolved, "time"), "end", 0);
}

void job_add(Db *db, int64_t owner, Id sweep, NewJob *job) {
    json_t *cells = json_array();
    for (const char *const *axis = (const char *const[]){"x", "y", "z", NULL}; *axis; axis++)
        json_array_append(cells,
                          json_object_get(json_object_get(json_object_get(job->resolved, "grid"), *axis), "cells"));
    const Demand *demand = &job->demand;
    db_run(
        db,
        SQL("INSERT INTO jobs (id, owner, name, sweep, model, cells, end_time, remote, flexible, most_threads, ranks,"
            " memory_bytes, cpu_seconds, created, parameters, warnings, expected_disk_bytes)"
            " VALUES (?1, ?2, ?3, nullif(?4, ''), ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17)",
            TEXT(job->id.text), INT(owner), TEXT(json_string_at(job->resolved, "name", "")), TEXT(sweep.text),
            TEXT(json_string_at(json_object_get(job->resolved, "model"), "type", "")), JSON(cells),
            REAL(end_time_of(job)), INT(demand->remote), INT(demand->flexible), INT(demand->threads),
            INT(demand->ranks), REAL(demand->memory_bytes), REAL(demand->cpu_seconds), REAL(clock_unix()),
            JSON(job->parameters), JSON(job->warnings), REAL(demand->disk_bytes)));
    job->number = sqlite3_last_insert_rowid(db->handle);
    json_decref(cells);
    db_run(db,
           SQL("INSERT INTO documents VALUES (?1, ?2, ?3)", INT(job->number), JSON(job->request), JSON(job->resolved)));
    for (size_t i = 0; i < json_array_size(job->files); i++) upload_restore(db, id_at(job->files, i), owner);
    if (json_array_size(job->files))
        db_run(db,
               SQL("INSERT INTO job_files SELECT ?1, value FROM json_each(?2)", INT(job->number), JSON(job->files)));
}

bool job_find(Db *db, Id id, JobRecord *job) {
    Rows rows = db_query(
        db,
        SQL("SELECT jobs.number, owner, sweep, users.name, jobs.name, model, shared, status, cells, end_time,"
            " remote, flexible, most_threads, ranks, memory_bytes, cpu_seconds, launched, cancelling, threads, starts,"
            " progress, frames, run_seconds, jobs.disk_bytes, jobs.created, started, finished,"
            " parameters, warnings, summary, error, keep, expected_disk_bytes"
            " FROM jobs JOIN users ON users.number = owner WHERE id = ?1",
            TEXT(id.text)));
    *job = (JobRecord){.id = id};
    if (!rows_next(&rows)) return false;
    job->number = rows_int(&rows);
    job->owner = rows_int(&rows);
    job->sweep = id_from(rows_text(&rows));
    job->owner_name = rows_copy(&rows);
    job->name = rows_copy(&rows);
    job->model = rows_copy(&rows);
    job->shared = rows_int(&rows);
    job->status = status_from(rows_text(&rows));
    job->cells = rows_json(&rows);
    job->end_time = rows_real(&rows);
    job->demand.remote = rows_int(&rows);
    job->demand.flexible = rows_int(&rows);
    job->demand.threads = (int)rows_int(&rows);
    job->demand.ranks = (int)rows_int(&rows);
    job->demand.memory_bytes = rows_real(&rows);
    job->demand.cpu_seconds = rows_real(&rows);
    job->launched = rows_int(&rows);
    job->cancelling = rows_int(&rows);
    job->threads = (int)rows_int(&rows);
    job->starts = (int)rows_int(&rows);
    job->usage.progress = rows_real(&rows);
    job->usage.frames = rows_int(&rows);
    job->usage.run_seconds = rows_real(&rows);
    job->usage.disk_bytes = rows_int(&rows);
    job->created = rows_real(&rows);
    job->started = rows_real(&rows);
    job->finished = rows_real(&rows);
    job->parameters = rows_json(&rows);
    job->warnings = rows_json(&rows);
    job->summary = rows_json(&rows);
    job->error = rows_copy(&rows);
    job->keep = rows_int(&rows);
    job->demand.disk_bytes = rows_real(&rows);
    return true;
}

json_t *job_document(Db *db, Id id, bool resolved) {
    Rows rows = db_query(db, SQL("SELECT CASE WHEN ?2 THEN resolved ELSE request END"
                                 " FROM documents JOIN jobs ON number = job WHERE id = ?1",
                                 TEXT(id.text), INT(resolved)));
    return rows_next(&rows) ? rows_json(&rows) : NULL;
}

void job_change(Db *db, Id id, const Change *change) {
    db_run(db, SQL("UPDATE jobs SET name = ifnull(?2, name), shared = ifnull(nullif(?3, -1), shared), keep = "
                   "ifnull(nullif(?4, -1), keep)"
                   " WHERE id = ?1",
                   TEXT(id.text), TEXT(change->name), INT(change->shared), INT(change->keep)));
}

void job_delete(Db *db, Id id) {
    Rows rows = db_query(db, SQL("SELECT sweep FROM jobs WHERE id = ?1", TEXT(id.text)));
    Id sweep = {0};
    while (rows_next(&rows)) sweep = id_from(rows_text(&rows));
    db_run(db, SQL("DELETE FROM jobs WHERE id = ?1", TEXT(id.text)));
    db_run(db, SQL("DELETE FROM sweeps WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM jobs WHERE sweep = ?1)",
                   TEXT(sweep.text)));
}

void job_mark_launched(Db *db, Id id, int threads) {
    db_run(db, SQL("UPDATE jobs SET launched = 1, starts = starts + 1, threads = ?2 WHERE id = ?1", TEXT(id.text),
                   INT(threads)));
}

void job_mark_status(Db *db, Id id, JobStatus status) {
    db_run(db, SQL("UPDATE jobs SET status = ?2, started = ifnull(started, CASE WHEN ?2 = 'running' THEN ?3 END)"
                   " WHERE id = ?1",
                   TEXT(id.text), TEXT(STATUS_NAMES[status]), REAL(clock_unix())));
}

void job_mark_cancelling(Db *db, Id id) {
    db_run(db, SQL("UPDATE jobs SET cancelling = 1 WHERE id = ?1", TEXT(id.text)));
}

void job_save_usage(Db *db, Id id, const JobUsage *usage) {
    db_run(db, SQL("UPDATE jobs SET progress = ?2, frames = ?3, run_seconds = ?4, disk_bytes = ?5 WHERE id = ?1",
                   TEXT(id.text), REAL(usage->progress), INT(usage->frames), REAL(usage->run_seconds),
                   INT(usage->disk_bytes)));
}

void job_mark_ended(Db *db, Id id, JobStatus status, const json_t *summary, const char *error) {
    db_run(db, SQL("UPDATE jobs SET status = ?2, summary = ?3, error = ?4, finished = ?5, launched = 0, cancelling = 0"
                   " WHERE id = ?1 AND finished IS NULL",
                   TEXT(id.text), TEXT(STATUS_NAMES[status]), JSON(summary), TEXT(error), REAL(clock_unix())));
}

bool job_requeue(Db *db, const NewJob *changed) {
    const Demand *demand = &changed->demand;
    bool had_ended = db_run(
        db, SQL("UPDATE jobs SET status = 'queued', finished = NULL, summary = NULL, error = NULL,"
                " progress = progress * end_time / ?2, end_time = ?2, remote = ?3, flexible = ?4, most_threads = ?5,"
                " memory_bytes = ?6, cpu_seconds = ?7, expected_disk_bytes = ?8"
                " WHERE id = ?1 AND finished IS NOT NULL",
                TEXT(changed->id.text), REAL(end_time_of(changed)), INT(demand->remote), INT(demand->flexible),
                INT(demand->threads), REAL(demand->memory_bytes), REAL(demand->cpu_seconds), REAL(demand->disk_bytes)));
    return had_ended &&
           db_run(db, SQL("UPDATE documents SET resolved = ?2 WHERE job = (SELECT number FROM jobs WHERE id = ?1)",
                          TEXT(changed->id.text), JSON(changed->resolved)));
}

void job_retry(Db *db, Id id) {
    db_run(db, SQL("UPDATE jobs SET status = 'queued', finished = NULL, summary = NULL, error = NULL WHERE id = ?1",
                   TEXT(id.text)));
}
