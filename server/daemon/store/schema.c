/* The tables. MIGRATIONS[n] takes a database from version n to n + 1: add steps, and never edit a released one.
 * Times are seconds since 1970. `number` orders rows by age, and `id` is what users see. */
#include "server/daemon/store/sql.h"

#include <stdio.h>

static const char VERSION_1[] =
    "CREATE TABLE users ("
    "  number INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE COLLATE NOCASE, password_hash TEXT,"
    "  admin INTEGER NOT NULL, disabled INTEGER NOT NULL DEFAULT 0, created REAL NOT NULL,"
    /* -1 takes the server's default, and 0 is no limit. */
    "  quota_jobs INTEGER NOT NULL DEFAULT -1, quota_disk INTEGER NOT NULL DEFAULT -1,"
    "  quota_seconds INTEGER NOT NULL DEFAULT -1, quota_cores INTEGER NOT NULL DEFAULT -1,"
    /* Kept by the triggers below. */
    "  unfinished_jobs INTEGER NOT NULL DEFAULT 0, disk_bytes INTEGER NOT NULL DEFAULT 0);"

    "CREATE TABLE credentials ("
    "  hash TEXT PRIMARY KEY, id TEXT NOT NULL, owner INTEGER NOT NULL REFERENCES users, kind TEXT NOT NULL,"
    "  name TEXT NOT NULL, created REAL NOT NULL, expires REAL, used REAL) WITHOUT ROWID;"
    "CREATE INDEX credentials_by_owner ON credentials (owner);"

    "CREATE TABLE sweeps ("
    "  number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, owner INTEGER NOT NULL REFERENCES users,"
    "  name TEXT NOT NULL, shared INTEGER NOT NULL DEFAULT 0, created REAL NOT NULL, parameters TEXT NOT NULL);"

    "CREATE TABLE jobs ("
    "  number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, owner INTEGER NOT NULL REFERENCES users,"
    "  name TEXT NOT NULL, shared INTEGER NOT NULL DEFAULT 0, status TEXT NOT NULL DEFAULT 'queued',"
    "  sweep TEXT REFERENCES sweeps (id), model TEXT NOT NULL, cells TEXT NOT NULL, end_time REAL NOT NULL,"
    "  remote INTEGER NOT NULL, most_threads INTEGER NOT NULL, flexible INTEGER NOT NULL, ranks INTEGER NOT NULL,"
    "  memory_bytes REAL NOT NULL, cpu_seconds REAL NOT NULL,"
    "  launched INTEGER NOT NULL DEFAULT 0, cancelling INTEGER NOT NULL DEFAULT 0,"
    "  threads INTEGER NOT NULL DEFAULT 0, starts INTEGER NOT NULL DEFAULT 0,"
    "  progress REAL NOT NULL DEFAULT 0, frames INTEGER NOT NULL DEFAULT 0,"
    "  run_seconds REAL NOT NULL DEFAULT 0, disk_bytes INTEGER NOT NULL DEFAULT 0,"
    "  created REAL NOT NULL, started REAL, finished REAL,"
    "  parameters TEXT, warnings TEXT NOT NULL, summary TEXT, error TEXT);"
    "CREATE INDEX jobs_by_owner ON jobs (owner, status);"
    "CREATE INDEX jobs_shared ON jobs (status) WHERE shared;"
    "CREATE INDEX jobs_by_sweep ON jobs (sweep) WHERE sweep IS NOT NULL;"
    "CREATE INDEX jobs_unfinished ON jobs (number) WHERE finished IS NULL;"

    "CREATE TABLE documents ("
    "  job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE, request TEXT NOT NULL, resolved TEXT NOT NULL);"

    /* A deleted file stays while a job that has not yet copied it names it. */
    "CREATE TABLE files ("
    "  number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, owner INTEGER NOT NULL REFERENCES users,"
    "  name TEXT NOT NULL, shared INTEGER NOT NULL DEFAULT 0, deleted INTEGER NOT NULL DEFAULT 0,"
    "  bytes INTEGER NOT NULL, created REAL NOT NULL, description TEXT NOT NULL);"
    "CREATE INDEX files_deleted ON files (id) WHERE deleted;"
    "CREATE TABLE job_files ("
    "  job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,"
    "  file TEXT NOT NULL REFERENCES files (id) ON DELETE CASCADE, PRIMARY KEY (job, file)) WITHOUT ROWID;"
    "CREATE INDEX job_files_by_file ON job_files (file);"

    "CREATE TABLE idempotency_keys ("
    "  owner INTEGER NOT NULL REFERENCES users, key TEXT NOT NULL, digest TEXT NOT NULL, target TEXT NOT NULL,"
    "  created REAL NOT NULL, PRIMARY KEY (owner, key)) WITHOUT ROWID;"

    /* Paths in the data folder that are still to be removed. */
    "CREATE TABLE garbage (path TEXT PRIMARY KEY) WITHOUT ROWID;"

    "CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN UPDATE users SET"
    "  unfinished_jobs = unfinished_jobs + (new.finished IS NULL), disk_bytes = disk_bytes + new.disk_bytes"
    "  WHERE number = new.owner; END;"
    "CREATE TRIGGER job_changed AFTER UPDATE OF finished, disk_bytes ON jobs BEGIN UPDATE users SET"
    "  unfinished_jobs = unfinished_jobs + (new.finished IS NULL) - (old.finished IS NULL),"
    "  disk_bytes = disk_bytes + new.disk_bytes - old.disk_bytes WHERE number = new.owner; END;"
    "CREATE TRIGGER job_removed AFTER DELETE ON jobs BEGIN UPDATE users SET"
    "  unfinished_jobs = unfinished_jobs - (old.finished IS NULL), disk_bytes = disk_bytes - old.disk_bytes"
    "  WHERE number = old.owner;"
    "  INSERT OR IGNORE INTO garbage VALUES ('jobs/' || old.id); END;"
    "CREATE TRIGGER file_added AFTER INSERT ON files BEGIN"
    "  UPDATE users SET disk_bytes = disk_bytes + new.bytes WHERE number = new.owner; END;"
    "CREATE TRIGGER file_removed AFTER DELETE ON files BEGIN"
    "  UPDATE users SET disk_bytes = disk_bytes - old.bytes WHERE number = old.owner;"
    "  INSERT OR IGNORE INTO garbage VALUES ('files/' || old.id); END;";

static const char VERSION_2[] =
    "ALTER TABLE jobs ADD COLUMN keep INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE jobs ADD COLUMN expected_disk_bytes REAL NOT NULL DEFAULT 0;"
    "CREATE INDEX jobs_expiring ON jobs (finished) WHERE NOT keep;"

    /* A job's files stay listed after the uploads are gone, since it has copies of them. */
    "DROP TABLE job_files;"
    "CREATE TABLE job_files ("
    "  job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE, file TEXT NOT NULL, PRIMARY KEY (job, file))"
    "  WITHOUT ROWID;"
    "CREATE INDEX job_files_by_file ON job_files (file);"
    "INSERT OR IGNORE INTO job_files SELECT job, value FROM documents, json_tree(resolved)"
    "  WHERE key = 'file' AND type = 'text';";

static const char *const MIGRATIONS[] = {VERSION_1, VERSION_2};

const int SCHEMA_VERSION = sizeof MIGRATIONS / sizeof *MIGRATIONS;

void schema_migrate(Db *db) {
    for (int version = (int)db_integer(db, SQL("PRAGMA user_version")); version < SCHEMA_VERSION; version++) {
        char mark[40];
        snprintf(mark, sizeof mark, "PRAGMA user_version = %d", version + 1);
        db_script(db, MIGRATIONS[version]);
        db_script(db, mark);
    }
}
