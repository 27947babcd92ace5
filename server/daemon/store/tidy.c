/* Giving disk space back. */
#include "server/base/clock.h"
#include "server/daemon/store/space.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CACHE_SECONDS = 3600,
    CROWDED_CACHE_SECONDS = 120, /* when the cache takes more than a tenth of what is free */
    IN_USE_SECONDS = 10,
    IDEMPOTENCY_SECONDS = 7 * 86400
};

/* An upload or export under way has a bare id for its name, or ".part" in it. */
static bool is_unfinished(const char *name) { return id_from(name).text[0] || strstr(name, ".part"); }

/* Removes the cached files last changed before `oldest`, and those of the deleted `paths` ("jobs/ID"). A download
 * that has begun keeps its file open, and so is not disturbed. */
static void trim_cache(const Store *store, double oldest, bool spare_unfinished, const json_t *paths) {
    DIR *listing = opendir(store_cache_path(store, "").text);
    if (!listing) return;
    struct stat about;
    for (struct dirent *entry; (entry = readdir(listing));) {
        if (fstatat(dirfd(listing), entry->d_name, &about, 0) != 0 || !S_ISREG(about.st_mode)) continue;
        bool unwanted = (double)about.st_mtime < oldest && !(spare_unfinished && is_unfinished(entry->d_name));
        for (size_t i = 0; !unwanted && i < json_array_size(paths); i++)
            unwanted = strstr(entry->d_name, path_name(json_string_value(json_array_get(paths, i))));
        if (unwanted) unlinkat(dirfd(listing), entry->d_name, 0);
    }
    closedir(listing);
}

void store_empty_cache(const Store *store) { trim_cache(store, clock_unix() - IN_USE_SECONDS, true, NULL); }

/* Within a transaction, because a new job may bring a deleted upload back (upload_restore). */
static void remove_uploads(Store *store) {
    Db *db = store_write(store, SURVIVES_KILL);
    for (Rows rows = db_query(db, SQL("SELECT path FROM garbage WHERE path LIKE 'files/%'")); rows_next(&rows);)
        unlink(path_join(store_folder(store), rows_text(&rows)).text);
    db_run(db, SQL("DELETE FROM garbage WHERE path LIKE 'files/%'"));
    store_finish(db, NULL);
}

void store_collect_garbage(Store *store) {
    json_t *removed = json_array(), *path;
    Db *db = store_write(store, SURVIVES_POWER_LOSS);
    db_run(db,
           SQL("DELETE FROM files WHERE deleted AND NOT EXISTS (SELECT 1 FROM job_files JOIN jobs ON job = jobs.number"
               " WHERE file = files.id AND (finished IS NULL OR frames = 0))"));
    json_t *paths = db_texts(db, SQL("SELECT path FROM garbage WHERE path LIKE 'jobs/%'"));
    if (!store_finish(db, NULL)) json_array_clear(paths);
    remove_uploads(store);

    size_t index;
    json_array_foreach(paths, index, path) {
        if (tree_remove(path_join(store_folder(store), json_string_value(path)).text, NULL))
            json_array_append(removed, path);
    }
    if (json_array_size(removed)) {
        trim_cache(store, 0, false, removed);
        db = store_write(store, SURVIVES_KILL);
        db_run(db, SQL("DELETE FROM garbage WHERE path IN (SELECT value FROM json_each(?1))", JSON(removed)));
        store_finish(db, NULL);
    }
    json_decref(paths);
    json_decref(removed);
}

void store_tidy(Store *store) {
    double now = clock_unix();
    Db *db = store_write(store, SURVIVES_KILL);
    db_run(db, SQL("DELETE FROM credentials WHERE expires < ?1", REAL(now)));
    db_run(db, SQL("DELETE FROM idempotency_keys WHERE created < ?1", REAL(now - IDEMPOTENCY_SECONDS)));
    store_finish(db, NULL);
    store_collect_garbage(store);
    bool crowded = tree_bytes(store_cache_path(store, "").text) > store_free_bytes(store) / 10;
    trim_cache(store, now - (crowded ? CROWDED_CACHE_SECONDS : CACHE_SECONDS), false, NULL);
    space_restore(store);
}
