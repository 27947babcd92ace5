/* Opening the data folder, and lending out connections. */
#include "server/base/memory.h"
#include "server/daemon/store/space.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static bool create_private_folder(const char *folder, Error *error) {
    if (path_exists(folder)) return true;
    return folder_create(folder, error) && (chmod(folder, 0700) == 0 || FAIL_ERRNO(error, "cannot protect %s", folder));
}

int store_lock_folder(const char *folder, Error *error) {
    if (!create_private_folder(folder, error)) return -1;
    int lock = open(path_join(folder, "daemon.lock").text, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock < 0) {
        error_set_errno(error, "cannot use the data folder %s", folder);
        return -1;
    }
    /* A daemon that was just killed may take a moment to let go. */
    for (int tries = 0; tries < 50; tries++, usleep(20000))
        if (flock(lock, LOCK_EX | LOCK_NB) == 0) return lock;
    if (errno == EWOULDBLOCK)
        error_set(error, ERROR_SYSTEM, "another daemon is already serving the data folder %s", folder);
    else
        error_set_errno(error, "cannot lock the data folder %s", folder);
    close(lock);
    return -1;
}

static bool fail_to_open(const Db *db, const char *path, Error *error) {
    error_set(error, ERROR_SYSTEM, "cannot open %s: %s", path, db->error.message);
    error->code = db->error.code;
    return false;
}

/* Looks through a connection that writes nothing, even on closing. */
static bool check_version(const char *path, int *version, Error *error) {
    Db db = {0};
    db_open(&db, path, SQLITE_OPEN_READWRITE);
    *version = (int)db_integer(&db, SQL("PRAGMA user_version"));
    struct stat log;
    if (db.handle && stat(path_format("%s-wal", path).text, &log) == 0 && log.st_size > 0)
        sqlite3_db_config(db.handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    db_close(&db);
    if (db.failed) return fail_to_open(&db, path, error);
    return (*version >= 0 && *version <= SCHEMA_VERSION) ||
           FAIL(error, ERROR_SYSTEM,
                "%s has version %d, which is newer than the version %d that this program knows. It was left "
                "untouched: install a newer Undular",
                path, *version, SCHEMA_VERSION);
}

static bool open_database(Store *store, Error *error) {
    Path path = path_join(store->folder.text, "undular.db");
    int version, file = path_exists(path.text) ? -1 : open(path.text, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (file >= 0) close(file); /* SQLite would have made it readable by all */
    if (!check_version(path.text, &version, error)) return false;

    Db *writer = &store->writer;
    db_open(writer, path.text, SQLITE_OPEN_READWRITE);
    db_script(writer, "PRAGMA journal_mode = WAL");
    space_keep_log(writer);
    if (writer->failed) return fail_to_open(writer, path.text, error);
    if (version < SCHEMA_VERSION) {
        schema_migrate(store_write(store, SURVIVES_POWER_LOSS));
        if (!store_finish(writer, error)) return false;
    }
    for (Db *reader = store->readers; reader < store->readers + READERS; reader++) {
        reader->store = store;
        if (!db_open(reader, path.text, SQLITE_OPEN_READONLY)) return fail_to_open(reader, path.text, error);
    }
    return true;
}

static void close_database(Store *store) {
    for (Db *reader = store->readers; reader < store->readers + READERS; reader++) {
        db_close(reader);
        reader->failed = false;
    }
    space_before_closing(&store->writer);
    db_close(&store->writer);
    store->writer.failed = false;
}

static bool open_on_any_disk(Store *store, Error *error) {
    while (!open_database(store, error)) {
        close_database(store);
        if (!error_is_full_disk(error) || !space_give_up_reserve(store)) return false;
    }
    return true;
}

Store *store_open(const char *folder, bool create, Error *error) {
    if (sodium_init() < 0) {
        error_set(error, ERROR_SYSTEM, "cannot start libsodium");
        return NULL;
    }
    if (!create && access(path_join(folder, "undular.db").text, F_OK) != 0) {
        error_set_errno(error, "cannot find a database in %s (name the data folder with --data)", folder);
        return NULL;
    }
    Store *store = allocate(1, sizeof *store);
    store->writer.store = store;
    pthread_mutex_init(&store->write_lock, NULL);
    pthread_mutex_init(&store->pool_lock, NULL);
    pthread_cond_init(&store->reader_returned, NULL);
    bool ok = create_private_folder(folder, error) &&
              (realpath(folder, store->folder.text) || FAIL_ERRNO(error, "cannot use the data folder %s", folder)) &&
              open_on_any_disk(store, error);
    for (const char *const *name = (const char *const[]){"jobs", "files", "cache", NULL}; ok && *name; name++)
        ok = folder_create(path_join(folder, *name).text, error);
    file_sync(path_parent(store->folder.text).text, NULL); /* which we may have no right to read */
    if (ok && file_sync(folder, error)) return store;
    store_close(store);
    return NULL;
}

void store_close(Store *store) {
    if (!store) return;
    close_database(store);
    free(store);
}

const char *store_folder(const Store *store) { return store->folder.text; }
Path store_job_folder(const Store *store, Id job) { return path_format("%s/jobs/%s", store->folder.text, job.text); }
Path store_result_folder(const Store *store, Id job) { return path_join(store_job_folder(store, job).text, "result"); }
Path store_file_path(const Store *store, Id file) { return path_format("%s/files/%s", store->folder.text, file.text); }
Path store_cache_path(const Store *store, const char *name) {
    return path_format("%s/cache/%s", store->folder.text, name);
}

void store_hide_folder(const Store *store, char *message) {
    Path folder = path_join(store->folder.text, "");
    size_t length = strlen(folder.text);
    for (char *found; (found = strstr(message, folder.text));)
        memmove(found, found + length, strlen(found + length) + 1);
}

static Db *idle_reader(Store *store) {
    for (int i = 0; i < READERS; i++)
        if (!store->readers[i].borrowed) return &store->readers[i];
    return NULL;
}

Db *store_read(Store *store) {
    Db *db;
    pthread_mutex_lock(&store->pool_lock);
    while (!(db = idle_reader(store))) pthread_cond_wait(&store->reader_returned, &store->pool_lock);
    db->borrowed = true;
    pthread_mutex_unlock(&store->pool_lock);
    db_run(db, SQL("BEGIN"));
    return db;
}

Db *store_write(Store *store, Durability durability) {
    Db *db = &store->writer;
    pthread_mutex_lock(&store->write_lock);
    space_before_writing(db);
    db_script(db, durability == SURVIVES_KILL ? "PRAGMA synchronous = NORMAL" : "PRAGMA synchronous = FULL");
    db_run(db, SQL("BEGIN IMMEDIATE"));
    return db;
}

bool store_finish(Db *db, Error *error) {
    Store *store = db->store;
    db_reset_statements(db);
    if (db == &store->writer) space_before_commit(db);
    db_run(db, SQL("COMMIT"));
    bool ok = !db->failed;
    if (!ok) {
        sqlite3_exec(db->handle, "ROLLBACK", NULL, NULL, NULL);
        if (error_is_full_disk(&db->error)) space_give_up_reserve(store);
        if (error) *error = db->error;
        db->failed = false;
    }
    if (db == &store->writer) {
        pthread_mutex_unlock(&store->write_lock);
        return ok;
    }
    pthread_mutex_lock(&store->pool_lock);
    db->borrowed = false;
    pthread_cond_signal(&store->reader_returned);
    pthread_mutex_unlock(&store->pool_lock);
    return ok;
}
