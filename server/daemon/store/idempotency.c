#include "server/base/clock.h"
#include "server/daemon/store/jobs.h"
#include "server/daemon/store/sql.h"

#include <stdio.h>

bool idempotency_find(Db *db, int64_t owner, const char *key, Id *target, Digest *digest) {
    Rows rows = db_query(db, SQL("SELECT target, digest FROM idempotency_keys WHERE owner = ?1 AND key = ?2 AND"
                                 " (EXISTS (SELECT 1 FROM jobs WHERE id = target) OR"
                                 "  EXISTS (SELECT 1 FROM sweeps WHERE id = target))",
                                 INT(owner), TEXT(key)));
    if (!rows_next(&rows)) return false;
    *target = id_from(rows_text(&rows));
    snprintf(digest->text, sizeof digest->text, "%s", rows_text(&rows));
    return true;
}

void idempotency_add(Db *db, int64_t owner, const char *key, Id target, const Digest *digest) {
    db_run(db, SQL("INSERT OR REPLACE INTO idempotency_keys VALUES (?1, ?2, ?3, ?4, ?5)", INT(owner), TEXT(key),
                   TEXT(digest->text), TEXT(target.text), REAL(clock_unix())));
}
