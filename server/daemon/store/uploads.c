#include "server/daemon/store/uploads.h"

#include "server/base/clock.h"
#include "server/daemon/store/sql.h"

void upload_add(Db *db, int64_t owner, Id id, const char *name, int64_t bytes, const json_t *description) {
    db_run(db, SQL("INSERT INTO files (id, owner, name, bytes, created, description) VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
                   TEXT(id.text), INT(owner), TEXT(name), INT(bytes), REAL(clock_unix()), JSON(description)));
}

json_t *upload_describe(Db *db, Id id, int64_t viewer, int64_t *owner) {
    Rows rows = db_query(db, SQL("SELECT files.name, users.name, shared, bytes, files.created, description, owner"
                                 " FROM files JOIN users ON users.number = owner"
                                 " WHERE id = ?1 AND NOT deleted AND (owner = ?2 OR shared)",
                                 TEXT(id.text), INT(viewer)));
    if (!rows_next(&rows)) return NULL;
    json_t *file = json_pack("{ss}", "id", id.text);
    json_object_set_new(file, "name", json_string(rows_text(&rows)));
    json_object_set_new(file, "owner", json_string(rows_text(&rows)));
    json_object_set_new(file, "shared", json_boolean(rows_int(&rows)));
    json_object_set_new(file, "bytes", json_integer(rows_int(&rows)));
    json_object_set_new(file, "created_at", json_time(rows_real(&rows)));
    json_object_set_new(file, "description", rows_json(&rows));
    if (owner) *owner = rows_int(&rows);
    return file;
}

json_t *uploads_visible(Db *db, int64_t viewer) {
    return db_texts(
        db, SQL("SELECT id FROM files WHERE NOT deleted AND (owner = ?1 OR shared) ORDER BY number DESC", INT(viewer)));
}

void upload_change(Db *db, Id id, const char *name, int shared) {
    db_run(db, SQL("UPDATE files SET name = ifnull(?2, name), shared = iif(?3 < 0, shared, ?3) WHERE id = ?1",
                   TEXT(id.text), TEXT(name), INT(shared)));
}

void upload_delete(Db *db, Id id) { db_run(db, SQL("UPDATE files SET deleted = 1 WHERE id = ?1", TEXT(id.text))); }
