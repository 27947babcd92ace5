/* Jobs and sweeps. Changes of status go through the scheduler, which mirrors them in memory. */
#ifndef SERVER_DAEMON_STORE_JOBS_H
#define SERVER_DAEMON_STORE_JOBS_H

#include "server/daemon/store/store.h"

typedef enum {
    STATUS_QUEUED,
    STATUS_RUNNING,
    STATUS_SUCCEEDED,
    STATUS_FAILED,
    STATUS_CANCELLED,
    STATUS_COUNT
} JobStatus;

extern const char *const STATUS_NAMES[STATUS_COUNT];
JobStatus status_from(const char *name); /* STATUS_COUNT if there is no such one */

static inline bool status_is_final(JobStatus status) { return status > STATUS_RUNNING; }

/* What a job asks of the machine. */
typedef struct {
    bool remote;   /* goes to the cluster */
    bool flexible; /* may get fewer threads, since the job left them open */
    int threads, ranks;
    double memory_bytes, cpu_seconds, disk_bytes;
} Demand;

typedef struct {
    double progress;
    int64_t frames;
    double run_seconds;
    int64_t disk_bytes;
} JobUsage;

typedef struct {
    int64_t number, owner;
    Id id, sweep;
    char *owner_name, *name, *model;
    bool shared;
    bool keep; /* never expires */
    JobStatus status;
    json_t *cells;
    double end_time;
    Demand demand;
    bool launched;   /* a back end may have a task for it */
    bool cancelling; /* its owner has asked, and its worker has yet to leave */
    int threads, starts;
    JobUsage usage;
    double created, started, finished; /* NaN until then */
    json_t *parameters, *warnings, *summary;
    char *error;
} JobRecord;

void job_record_free(JobRecord *job); /* its contents; a zeroed one is fine */

/* A checked job, ready to be stored. It borrows what it points to. */
typedef struct {
    Id id;
    const json_t *request, *resolved, *warnings, *files;
    const json_t *parameters; /* its values in a sweep, or NULL */
    Demand demand;
    int64_t number; /* set by job_add */
} NewJob;

void job_add(Db *db, int64_t owner, Id sweep, NewJob *job);
bool job_find(Db *db, Id id, JobRecord *job);
json_t *job_document(Db *db, Id id, bool resolved);
void job_change(Db *db, Id id, const Change *change);
void job_delete(Db *db, Id id); /* and its sweep, with its last job */

void job_mark_launched(Db *db, Id id, int threads);
void job_mark_status(Db *db, Id id, JobStatus status); /* queued or running */
void job_mark_cancelling(Db *db, Id id);
void job_save_usage(Db *db, Id id, const JobUsage *usage);
void job_mark_ended(Db *db, Id id, JobStatus status, const json_t *summary, const char *error);
/* Queues an ended job again, with `changed`'s resolved document and demand. False if it has not ended. */
bool job_requeue(Db *db, const NewJob *changed);
void job_retry(Db *db, Id id); /* queues an ended job again, as it was */

typedef enum { NEWEST_FIRST, OLDEST_FIRST, LARGEST_FIRST } JobOrder;

/* A place in a list: that of the job with this number and size. Number 0 is before the first. */
typedef struct {
    int64_t number, disk_bytes;
} JobCursor;

typedef struct {
    int64_t viewer;
    JobOrder order;
    JobCursor after;
    unsigned statuses;                /* a bit for each */
    const char *owner, *model, *text; /* NULL for any */
    const char *sweep;                /* NULL for any, and "none" for the jobs of no sweep */
    int keep;                         /* -1 for either */
    double ended_before;              /* NaN for any job */
    int limit;
} JobFilter;

/* These give arrays of ids. */
json_t *jobs_matching(Db *db, const JobFilter *filter);
json_t *jobs_unfinished(Db *db);         /* oldest first */
json_t *jobs_of_sweep(Db *db, Id sweep); /* oldest first */
json_t *jobs_of_owner(Db *db, int64_t owner, bool spare_shared);
json_t *jobs_expired(Db *db, double ended_before, int limit); /* but for those that are kept */

void jobs_count(Db *db, Id sweep, int64_t counts[STATUS_COUNT]); /* of all jobs, if the id is empty */

/* ---- Sweeps ---- */

typedef struct {
    int64_t number, owner;
    Id id;
    char *owner_name, *name;
    bool shared;
    double created;
    json_t *parameters;
    int64_t counts[STATUS_COUNT];
    bool keep; /* all of its jobs */
    int64_t disk_bytes;
    double progress; /* by estimated processor time */
} SweepRecord;

void sweep_record_free(SweepRecord *sweep);
void sweep_add(Db *db, int64_t owner, Id id, const char *name, const json_t *parameters);
bool sweep_find(Db *db, Id id, SweepRecord *sweep);
json_t *sweeps_visible(Db *db, int64_t viewer, int64_t before, int limit); /* ids, newest first */
void sweep_change(Db *db, Id id, const Change *change);                    /* shares and keeps its jobs too */

/* ---- Idempotency keys ---- */

/* Finds the job or sweep that the key made, if it still exists, and the digest of that request. */
bool idempotency_find(Db *db, int64_t owner, const char *key, Id *target, Digest *digest);
void idempotency_add(Db *db, int64_t owner, const char *key, Id target, const Digest *digest);

#endif
