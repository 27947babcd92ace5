/* Finding jobs. */
#include "server/base/memory.h"
#include "server/daemon/store/jobs.h"
#include "server/daemon/store/sql.h"

#include <stdlib.h>

typedef struct {
    int64_t number;
    Id id;
} Match;

typedef struct {
    Match *items;
    size_t count;
} Matches;

#define MATCHING(source)                                                                                               \
    "SELECT number, id FROM jobs " source " AND status = ?2 AND number < ?3"                                           \
    " AND (?4 IS NULL OR owner = (SELECT number FROM users WHERE name = ?4)) AND (?5 IS NULL OR model = ?5)"           \
    " AND (?6 IS NULL OR id = ?6 OR instr(lower(name), lower(?6))) AND (?7 IS NULL OR sweep = ?7)"                     \
    " ORDER BY number DESC LIMIT ?8"

static const char OWN[] = MATCHING("INDEXED BY jobs_by_owner WHERE owner = ?1");
static const char SHARED[] = MATCHING("INDEXED BY jobs_shared WHERE shared AND owner != ?1");
static const char IN_SWEEP[] = MATCHING("INDEXED BY jobs_by_sweep WHERE sweep = ?7 AND (owner = ?1 OR shared)");

static void add_matches(Db *db, const char *sql, const JobFilter *filter, JobStatus status, Matches *matches) {
    Rows rows =
        db_query(db, SQL(sql, INT(filter->viewer), TEXT(STATUS_NAMES[status]), INT(filter->before), TEXT(filter->owner),
                         TEXT(filter->model), TEXT(filter->text), TEXT(filter->sweep), INT(filter->limit)));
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
json_t *jobs_matching(Db *db, const JobFilter *filter) {
    Matches matches = {.items = allocate(2 * STATUS_COUNT * (size_t)filter->limit, sizeof(Match))};
    for (JobStatus status = 0; status < STATUS_COUNT; status++) {
        if (!(filter->statuses >> status & 1)) continue;
        add_matches(db, filter->sweep ? IN_SWEEP : OWN, filter, status, &matches);
        if (!filter->sweep) add_matches(db, SHARED, filter, status, &matches);
    }
    qsort(matches.items, matches.count, sizeof(Match), newest_first);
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
