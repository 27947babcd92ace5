/* Finding jobs. */
#include "server/base/memory.h"
#include "server/daemon/store/jobs.h"
#include "server/daemon/store/sql.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int64_t number;
    Id id;
} Match;

typedef struct {
    Match *items;
    size_t count;
} Matches;

/* Every statement names ?11, since each is given the same values. */
#define MATCHING(source, order)                                                                                        \
    "SELECT number, id FROM jobs " source                                                                              \
    " AND (?4 IS NULL OR owner = (SELECT number FROM users WHERE name = ?4)) AND (?5 IS NULL OR model = ?5)"           \
    " AND (?6 IS NULL OR id = ?6 OR instr(lower(name), lower(?6))) AND (?7 IS NULL OR ifnull(sweep, 'none') = ?7)"     \
    " AND (?9 < 0 OR keep = ?9) AND (?10 IS NULL OR finished < ?10) AND ?11 >= 0 ORDER BY " order " LIMIT ?8"

#define NEWEST(source) MATCHING(source " AND status = ?2 AND number < ?3", "number DESC")
#define VISIBLE "WHERE (owner = ?1 OR shared) AND instr(?2, status)"

static const char OWN[] = NEWEST("INDEXED BY jobs_by_owner WHERE owner = ?1");
static const char SHARED[] = NEWEST("INDEXED BY jobs_shared WHERE shared AND owner != ?1");
static const char IN_SWEEP[] = NEWEST("INDEXED BY jobs_by_sweep WHERE sweep = ?7 AND (owner = ?1 OR shared)");
static const char OLDEST[] = MATCHING(VISIBLE " AND number > ?3", "number");
static const char LARGEST[] =
    MATCHING(VISIBLE " AND (?3 = 0 OR (disk_bytes, number) < (?11, ?3))", "disk_bytes DESC, number DESC");

static void add_matches(Db *db, const char *sql, const JobFilter *filter, const char *statuses, Matches *matches) {
    int64_t after = filter->after.number || filter->order != NEWEST_FIRST ? filter->after.number : INT64_MAX;
    Rows rows = db_query(db, SQL(sql, INT(filter->viewer), TEXT(statuses), INT(after), TEXT(filter->owner),
                                 TEXT(filter->model), TEXT(filter->text), TEXT(filter->sweep), INT(filter->limit),
                                 INT(filter->keep), REAL(filter->ended_before), INT(filter->after.disk_bytes)));
    while (rows_next(&rows)) {
        Match *match = &matches->items[matches->count++];
        match->number = rows_int(&rows);
        match->id = id_from(rows_text(&rows));
    }
}

static int newest_first(const void *first, const void *second) {
    int64_t a = ((const Match *)first)->number, b = ((const Match *)second)->number;
    return (a < b) - (a > b);
}

/* Each source and status is a run of an index, already in order. Merging their heads costs the same
 * however many jobs there are, where one query with OR would sort or scan them all. */
static void match_newest(Db *db, const JobFilter *filter, Matches *matches) {
    bool in_sweep = filter->sweep && strcmp(filter->sweep, "none") != 0;
    for (JobStatus status = 0; status < STATUS_COUNT; status++) {
        if (!(filter->statuses >> status & 1)) continue;
        add_matches(db, in_sweep ? IN_SWEEP : OWN, filter, STATUS_NAMES[status], matches);
        if (!in_sweep) add_matches(db, SHARED, filter, STATUS_NAMES[status], matches);
    }
    qsort(matches->items, matches->count, sizeof(Match), newest_first);
}

/* These orders are for tidying up, which is rare enough to scan the table. */
static void match_by_scan(Db *db, const JobFilter *filter, Matches *matches) {
    Buffer statuses = {0};
    for (JobStatus status = 0; status < STATUS_COUNT; status++)
        buffer_printf(&statuses, "%s ", filter->statuses >> status & 1 ? STATUS_NAMES[status] : "");
    add_matches(db, filter->order == OLDEST_FIRST ? OLDEST : LARGEST, filter, statuses.data, matches);
    buffer_free(&statuses);
}

json_t *jobs_matching(Db *db, const JobFilter *filter) {
    Matches matches = {.items = allocate(2 * STATUS_COUNT * (size_t)filter->limit, sizeof(Match))};
    (filter->order == NEWEST_FIRST ? match_newest : match_by_scan)(db, filter, &matches);
    json_t *ids = json_array();
    for (size_t i = 0; i < matches.count && i < (size_t)filter->limit; i++)
        json_array_append_new(ids, json_string(matches.items[i].id.text));
    free(matches.items);
    return ids;
}

json_t *jobs_unfinished(Db *db) {
    return db_texts(db, SQL("SELECT id FROM jobs WHERE finished IS NULL ORDER BY number"));
}

json_t *jobs_of_sweep(Db *db, Id sweep) {
    return db_texts(
        db, SQL("SELECT id FROM jobs INDEXED BY jobs_by_sweep WHERE sweep = ?1 ORDER BY number", TEXT(sweep.text)));
}

json_t *jobs_of_owner(Db *db, int64_t owner, bool spare_shared) {
    return db_texts(db,
                    SQL("SELECT id FROM jobs WHERE owner = ?1 AND NOT (?2 AND shared)", INT(owner), INT(spare_shared)));
}

json_t *jobs_expired(Db *db, double ended_before, int limit) {
    return db_texts(
        db, SQL("SELECT id FROM jobs WHERE NOT keep AND finished < ?1 LIMIT ?2", REAL(ended_before), INT(limit)));
}

void jobs_count(Db *db, Id sweep, int64_t counts[STATUS_COUNT]) {
    Rows rows =
        sweep.text[0]
            ? db_query(db, SQL("SELECT status, count(*) FROM jobs WHERE sweep = ?1 GROUP BY status", TEXT(sweep.text)))
            : db_query(db, SQL("SELECT status, count(*) FROM jobs GROUP BY owner, status"));
    for (JobStatus status = 0; status < STATUS_COUNT; status++) counts[status] = 0;
    while (rows_next(&rows)) {
        JobStatus status = status_from(rows_text(&rows));
        if (status < STATUS_COUNT) counts[status] += rows_int(&rows);
    }
}
