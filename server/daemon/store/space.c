#include "server/daemon/store/space.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum {
    LOG_BYTES = 2 << 20,
    GROWTH_BYTES = 1 << 19,
    RESERVE_BYTES = 2 << 20,
    SLICE_BYTES = 1 << 17,
    LEAST_FREE_INODES = 32
};

int64_t store_free_bytes(const Store *store) {
    struct statvfs disk;
    if (statvfs(store->folder.text, &disk) != 0 || (disk.f_files > 0 && disk.f_favail < LEAST_FREE_INODES)) return 0;
    return (int64_t)(disk.f_bavail * disk.f_frsize);
}

int64_t store_capacity_bytes(const Store *store) {
    struct statvfs disk;
    return statvfs(store->folder.text, &disk) == 0 && disk.f_blocks ? (int64_t)(disk.f_blocks * disk.f_frsize)
                                                                    : INT64_MAX;
}

/* The log is emptied at half of LOG_BYTES. Wiping deleted rows would only fill it. */
void space_keep_log(Db *writer) {
    db_script(writer,
              "PRAGMA journal_size_limit = 8388608; PRAGMA wal_autocheckpoint = 250; PRAGMA secure_delete = FAST");
    if (writer->failed) return;
    sqlite3_file_control(writer->handle, "main", SQLITE_FCNTL_PERSIST_WAL, &(int){1});
    sqlite3_file_control(writer->handle, "main", SQLITE_FCNTL_CHUNK_SIZE, &(int){GROWTH_BYTES});
}

/* With a limit on its size, SQLite cuts the log to nothing on closing. */
void space_before_closing(Db *writer) {
    if (writer->handle) sqlite3_exec(writer->handle, "PRAGMA journal_size_limit = -1", NULL, NULL, NULL);
}

bool space_give_up_reserve(const Store *store) {
    Path path = path_join(store->folder.text, "reserve");
    struct stat about;
    if (stat(path.text, &about) != 0) return false;
    return (about.st_size > SLICE_BYTES && truncate(path.text, about.st_size - SLICE_BYTES) == 0) ||
           unlink(path.text) == 0;
}

/* The next change then starts at the log's beginning, and has all of it. */
void space_before_writing(Db *writer) {
    if (store_free_bytes(writer->store) >= SLICE_BYTES) return;
    while (sqlite3_wal_checkpoint_v2(writer->handle, NULL, SQLITE_CHECKPOINT_RESTART, NULL, NULL) == SQLITE_FULL &&
           space_give_up_reserve(writer->store))
        continue;
}

void space_before_commit(Db *writer) {
    sqlite3_int64 bytes = db_integer(writer, SQL("PRAGMA page_count")) * db_integer(writer, SQL("PRAGMA page_size"));
    if (!writer->failed)
        sqlite3_file_control(writer->handle, "main", SQLITE_FCNTL_SIZE_HINT, &(sqlite3_int64){bytes + SLICE_BYTES});
}

/* Not posix_fallocate for the log: where the file system has no such call, that writes into the file. */
void space_restore(const Store *store) {
    int log = open(path_join(store->folder.text, "undular.db-wal").text, O_WRONLY | O_CLOEXEC);
    if (log >= 0) {
        fallocate(log, 0, 0, LOG_BYTES);
        close(log);
    }
    if (store_free_bytes(store) < RESERVE_BYTES + RESERVE_BYTES / 2) return;
    int reserve = open(path_join(store->folder.text, "reserve").text, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (reserve < 0) return;
    posix_fallocate(reserve, 0, RESERVE_BYTES);
    close(reserve);
}
