/* The data folder and its database.
 *
 *     undular.db   users, credentials, jobs, sweeps and the list of files
 *     jobs/ID/     task.json (what the worker is given) and result/
 *     files/ID     uploads
 *     cache/       exports and unfinished uploads; may be emptied at any time
 *     reserve      spare bytes, given up when the database must grow on a full disk
 *
 * Borrow a connection with store_read or store_write, use it briefly, and hand it back with store_finish.
 * After a failure, further calls on it do nothing and find nothing, and store_finish reports the cause. */
#ifndef SERVER_DAEMON_STORE_STORE_H
#define SERVER_DAEMON_STORE_STORE_H

#include "server/base/files.h"
#include "server/daemon/store/values.h"

typedef struct Store Store;
typedef struct Db Db;

/* Upgrades an older database, and refuses a newer one untouched. */
Store *store_open(const char *folder, bool create, Error *error);
void store_close(Store *store);

/* Takes the lock that admits one daemon to a folder, creating the folder if need be. Returns a descriptor
 * that holds it, or -1. */
int store_lock_folder(const char *folder, Error *error);

const char *store_folder(const Store *store); /* absolute */
Path store_job_folder(const Store *store, Id job);
Path store_result_folder(const Store *store, Id job);
Path store_file_path(const Store *store, Id file);
Path store_cache_path(const Store *store, const char *name);
void store_hide_folder(const Store *store, char *message); /* makes the paths in it relative */
int64_t store_free_bytes(const Store *store);
int64_t store_capacity_bytes(const Store *store); /* of its file system */

/* What a user changes of a job, sweep or file. NULL and -1 leave a value as it is. */
typedef struct {
    const char *name;
    int shared, keep;
} Change;

typedef enum {
    SURVIVES_KILL,      /* enough for what a restart works out again */
    SURVIVES_POWER_LOSS /* for what a user is told has happened */
} Durability;

Db *store_read(Store *store);                         /* sees one moment */
Db *store_write(Store *store, Durability durability); /* one transaction, and one writer at a time */
bool store_finish(Db *db, Error *error);              /* commits, or after a failure rolls back */

/* Removes from the disk what was deleted from the database. */
void store_collect_garbage(Store *store);
/* The same, and drops expired credentials, idempotency keys and cached files, and restores the reserve. */
void store_tidy(Store *store);
/* Empties the cache of all that is not in use. */
void store_empty_cache(const Store *store);

/* Makes `to` a data folder that holds this one's present state. A daemon may be using the original. */
bool store_back_up(Store *store, const char *to, Error *error);

#endif
