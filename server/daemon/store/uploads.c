#include "server/daemon/store/uploads.h"

#include "server/base/clock.h"
#include "server/daemon/store/sql.h"
#include "server/formats/results/folder.h"

#include <unistd.h>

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

void upload_change(Db *db, Id id, const Change *change) {
    db_run(db, SQL("UPDATE files SET name = ifnull(?2, name), shared = ifnull(nullif(?3, -1), shared) WHERE id = ?1",
                   TEXT(id.text), TEXT(change->name), INT(change->shared)));
}

void upload_delete(Db *db, Id id) { db_run(db, SQL("UPDATE files SET deleted = 1 WHERE id = ?1", TEXT(id.text))); }

int64_t uploads_delete_of(Db *db, int64_t owner, bool spare_shared) {
    return db_run(db, SQL("UPDATE files SET deleted = 1 WHERE owner = ?1 AND NOT deleted AND NOT (?2 AND shared)",
                          INT(owner), INT(spare_shared)));
}

static bool find_copy(Db *db, Id id, Path *path) {
    Rows rows = db_query(db, SQL("SELECT id FROM job_files JOIN jobs ON number = job WHERE file = ?1", TEXT(id.text)));
    while (rows_next(&rows)) {
        *path = path_format("%s/" RESULT_INPUTS "/%s", store_result_folder(db->store, id_from(rows_text(&rows))).text,
                            id.text);
        if (path_exists(path->text)) return true;
    }
    return false;
}

bool upload_locate(Db *db, Id id, int64_t viewer, Path *path) {
    if (!db_integer(db,
                    SQL("SELECT EXISTS (SELECT 1 FROM files WHERE id = ?1 AND NOT deleted AND (owner = ?2 OR shared))"
                        " OR EXISTS (SELECT 1 FROM job_files JOIN jobs ON number = job"
                        "            WHERE file = ?1 AND (owner = ?2 OR shared))",
                        TEXT(id.text), INT(viewer))))
        return false;
    *path = store_file_path(db->store, id);
    return path_exists(path->text) || find_copy(db, id, path);
}

/* It comes back as a deleted upload of no size, which goes again once the new job has its own copy. */
void upload_restore(Db *db, Id id, int64_t owner) {
    if (!db_run(db, SQL("INSERT OR IGNORE INTO files (id, owner, name, deleted, bytes, created, description)"
                        " VALUES (?1, ?2, ?1, 1, 0, ?3, '{}')",
                        TEXT(id.text), INT(owner), REAL(clock_unix()))))
        return;
    db_run(db, SQL("DELETE FROM garbage WHERE path = 'files/' || ?1", TEXT(id.text)));
    Path path = store_file_path(db->store, id), copy;
    if (path_exists(path.text)) return;
    Error error;
    bool ok =
        (find_copy(db, id, &copy) || FAIL(&error, ERROR_BAD_INPUT, "the file %s has just been deleted", id.text)) &&
        (link(copy.text, path.text) == 0 || file_copy(copy.text, path.text, &error)) && file_sync(path.text, &error) &&
        file_sync(path_parent(path.text).text, &error);
    if (!ok) db_fail(db, &error);
}
