#include "server/base/clock.h"
#include "server/daemon/store/jobs.h"
#include "server/daemon/store/sql.h"

#include <stdlib.h>

void sweep_record_free(SweepRecord *sweep) {
    free(sweep->owner_name);
    free(sweep->name);
    json_decref(sweep->parameters);
    *sweep = (SweepRecord){0};
}

void sweep_add(Db *db, int64_t owner, Id id, const char *name, const json_t *parameters) {
    db_run(db, SQL("INSERT INTO sweeps (id, owner, name, created, parameters) VALUES (?1, ?2, ?3, ?4, ?5)",
                   TEXT(id.text), INT(owner), TEXT(name), REAL(clock_unix()), JSON(parameters)));
}

bool sweep_find(Db *db, Id id, SweepRecord *sweep) {
    Rows rows =
        db_query(db, SQL("SELECT sweeps.number, owner, users.name, sweeps.name, shared, sweeps.created, parameters"
                         " FROM sweeps JOIN users ON users.number = owner WHERE id = ?1",
                         TEXT(id.text)));
    *sweep = (SweepRecord){.id = id};
    if (!rows_next(&rows)) return false;
    sweep->number = rows_int(&rows);
    sweep->owner = rows_int(&rows);
    sweep->owner_name = rows_copy(&rows);
    sweep->name = rows_copy(&rows);
    sweep->shared = rows_int(&rows);
    sweep->created = rows_real(&rows);
    sweep->parameters = rows_json(&rows);
    jobs_count(db, id, sweep->counts);
    rows = db_query(
        db, SQL("SELECT min(keep), sum(disk_bytes), total(progress * cpu_seconds) / max(total(cpu_seconds), 1e-300)"
                " FROM jobs WHERE sweep = ?1",
                TEXT(id.text)));
    if (!rows_next(&rows)) return false;
    sweep->keep = rows_int(&rows);
    sweep->disk_bytes = rows_int(&rows);
    sweep->progress = rows_real(&rows);
    return true;
}

json_t *sweeps_visible(Db *db, int64_t viewer, int64_t before, int limit) {
    return db_texts(
        db, SQL("SELECT id FROM sweeps WHERE (owner = ?1 OR shared) AND number < ?2 ORDER BY number DESC LIMIT ?3",
                INT(viewer), INT(before), INT(limit)));
}

void sweep_change(Db *db, Id id, const Change *change) {
    db_run(db, SQL("UPDATE sweeps SET name = ifnull(?2, name), shared = ifnull(nullif(?3, -1), shared) WHERE id = ?1",
                   TEXT(id.text), TEXT(change->name), INT(change->shared)));
    db_run(db, SQL("UPDATE jobs SET shared = ifnull(nullif(?2, -1), shared), keep = ifnull(nullif(?3, -1), keep)"
                   " WHERE sweep = ?1 AND max(?2, ?3) >= 0",
                   TEXT(id.text), INT(change->shared), INT(change->keep)));
}
