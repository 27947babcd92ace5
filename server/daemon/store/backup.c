/* A backup is the database at one moment, with the folders that it names. Jobs go on changing while those
 * are copied, so the copy of the database is then mended to agree with what was copied. */
#include "server/base/durable.h"
#include "server/daemon/store/sql.h"
#include "server/formats/results/folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Leaves alone what `to` already has, and passes over what vanishes. */
static bool copy_missing(const char *from, const char *to, Error *error) {
    struct stat about;
    if (lstat(from, &about) != 0) return errno == ENOENT || FAIL_ERRNO(error, "cannot read %s", from);
    if (S_ISREG(about.st_mode)) return path_exists(to) || file_copy(from, to, error) || error->code == ENOENT;
    if (!S_ISDIR(about.st_mode)) return true;
    DIR *listing = opendir(from);
    if (!listing) return errno == ENOENT || FAIL_ERRNO(error, "cannot read %s", from);
    bool ok = folder_create(to, error);
    for (struct dirent *entry; ok && (entry = readdir(listing));) {
        const char *name = entry->d_name;
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && !strstr(name, ".part"))
            ok = copy_missing(path_join(from, name).text, path_join(to, name).text, error);
    }
    closedir(listing);
    return ok;
}

/* A running job's files are taken so that each refers only to what is copied after it. Its copy is then
 * as if the worker had been killed. */
static bool copy_result(const char *from, const char *to, Error *error) {
    static const char *const FIRST[] = {RESULT_SUMMARY, RESULT_PROGRESS, RESULT_CHECKPOINT,
                                        RESULT_FIELDS "/.zmetadata"};
    if (!path_exists(from)) return true;
    bool ok = true;
    for (size_t i = 0; ok && i < sizeof FIRST / sizeof *FIRST; i++) {
        Path source = path_join(from, FIRST[i]), target = path_join(to, FIRST[i]);
        if (path_exists(source.text))
            ok = folder_create(path_parent(target.text).text, error) && copy_missing(source.text, target.text, error);
    }
    if (!ok) return false;
    /* What was not there at its turn must not come along later. */
    bool had_summary = path_exists(path_join(to, RESULT_SUMMARY).text),
         had_checkpoint = path_exists(path_join(to, RESULT_CHECKPOINT).text);
    return copy_missing(from, to, error) && (had_summary || tree_remove(path_join(to, RESULT_SUMMARY).text, error)) &&
           (had_checkpoint || tree_remove(path_join(to, RESULT_CHECKPOINT).text, error));
}

typedef struct {
    bool exists, finished;
    double end_time;
} JobState;

static JobState state_of(Db *db, Id id) {
    JobState state = {0};
    Rows rows = db_query(db, SQL("SELECT finished IS NOT NULL, end_time FROM jobs WHERE id = ?1", TEXT(id.text)));
    if ((state.exists = rows_next(&rows))) {
        state.finished = rows_int(&rows);
        state.end_time = rows_real(&rows);
    }
    return state;
}

static bool copy_job(Store *store, Db *copy, const char *folder, Id id, Error *error) {
    Path result = path_format("%s/jobs/%s/result", folder, id.text);
    if (!copy_result(store_result_folder(store, id).text, result.text, error)) return false;
    Db *live = store_read(store);
    JobState then = state_of(copy, id), now = state_of(live, id);
    bool continued = now.exists && (now.end_time != then.end_time || (then.finished && !now.finished));
    if (continued) {
        Rows rows = db_query(
            live, SQL("SELECT resolved FROM documents JOIN jobs ON number = job WHERE id = ?1", TEXT(id.text)));
        if (rows_next(&rows))
            db_run(copy, SQL("UPDATE documents SET resolved = ?2 WHERE job = (SELECT number FROM jobs WHERE id = ?1)",
                             TEXT(id.text), TEXT(rows_text(&rows))));
        db_run(copy,
               SQL("UPDATE jobs SET status = 'queued', finished = NULL, summary = NULL, error = NULL, end_time = ?2"
                   " WHERE id = ?1",
                   TEXT(id.text), REAL(now.end_time)));
    }
    if (!store_finish(live, error)) return false;
    if (now.exists) return true;
    db_run(copy, SQL("DELETE FROM jobs WHERE id = ?1", TEXT(id.text)));
    return tree_remove(path_parent(result.text).text, error);
}

static bool copy_contents(Store *store, Db *copy, const char *folder, Error *error) {
    json_t *files = db_texts(copy, SQL("SELECT id FROM files")), *jobs = db_texts(copy, SQL("SELECT id FROM jobs"));
    bool ok = folder_create(path_join(folder, "files").text, error);
    for (size_t i = 0; ok && i < json_array_size(files); i++) {
        Id id = id_at(files, i);
        Path target = path_format("%s/files/%s", folder, id.text);
        ok = copy_missing(store_file_path(store, id).text, target.text, error);
        if (!path_exists(target.text)) db_run(copy, SQL("DELETE FROM files WHERE id = ?1", TEXT(id.text)));
    }
    for (size_t i = 0; ok && i < json_array_size(jobs); i++) ok = copy_job(store, copy, folder, id_at(jobs, i), error);
    db_script(copy, "UPDATE jobs SET launched = 0 WHERE launched; DELETE FROM garbage;"
                    "DELETE FROM sweeps WHERE NOT EXISTS (SELECT 1 FROM jobs WHERE sweep = sweeps.id)");
    json_decref(files);
    json_decref(jobs);
    return ok;
}

static bool copy_database(Store *store, Db *copy, Error *error) {
    Db *live = store_read(store);
    sqlite3_backup *backup = sqlite3_backup_init(copy->handle, "main", live->handle, "main");
    bool ok = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
    ok &= sqlite3_backup_finish(backup) == SQLITE_OK;
    if (!ok) error_set(error, ERROR_SYSTEM, "cannot copy the database: %s", sqlite3_errmsg(copy->handle));
    return store_finish(live, error) && ok;
}

static bool fill(Store *store, const char *folder, Error *error) {
    Db copy = {0};
    bool ok = db_open(&copy, path_join(folder, "undular.db").text, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE) &&
              copy_database(store, &copy, error);
    db_script(&copy, "BEGIN");
    ok = ok && copy_contents(store, &copy, folder, error);
    db_reset_statements(&copy);
    db_script(&copy, "COMMIT");
    db_close(&copy);
    if (copy.failed) *error = copy.error;
    return ok && !copy.failed && file_system_sync(folder, error);
}

bool store_back_up(Store *store, const char *to, Error *error) {
    int length = (int)strlen(to);
    while (length > 1 && to[length - 1] == '/') length--;
    Path part = path_format("%.*s.%s.part", length, to, id_new().text);
    if (rmdir(to) != 0 && path_exists(to))
        return FAIL(error, ERROR_BAD_INPUT, "%s exists already: name a new folder", to);
    if (!folder_create(path_parent(part.text).text, error)) return false;
    if (mkdir(part.text, 0700) != 0) return FAIL_ERRNO(error, "cannot create %s", to);
    if (fill(store, part.text, error) && (rename(part.text, to) == 0 || FAIL_ERRNO(error, "cannot create %s", to)))
        return file_sync(path_parent(part.text).text, error);
    tree_remove(part.text, NULL);
    return false;
}
