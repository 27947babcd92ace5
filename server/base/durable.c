#include "server/base/durable.h"

#include "server/base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <math.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Beyond this, one sync of the file system is quicker, although it waits for other people's files too. */
enum { MOST_SINGLE_SYNCS = 400 };

bool file_replace_durably(const char *path, const void *bytes, size_t size, Error *error) {
    Path part = path_format("%s.part", path);
    bool ok = file_write(part.text, bytes, size, error) && file_sync(part.text, error) &&
              (rename(part.text, path) == 0 || FAIL_ERRNO(error, "cannot write %s", path));
    if (!ok) unlink(part.text);
    return ok && file_sync(path_parent(path).text, error);
}

bool file_system_sync(const char *path, Error *error) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    bool ok = (file >= 0 && syncfs(file) == 0) || FAIL_ERRNO(error, "cannot write %s", path);
    if (file >= 0) close(file);
    return ok;
}

bool tree_sync(const char *folder, double *synced_until, Error *error) {
    FTS *tree = fts_open((char *[]){(char *)folder, NULL}, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, NULL);
    if (!tree) return FAIL_ERRNO(error, "cannot read %s", folder);
    double newest = *synced_until;
    int syncs = 0;
    bool ok = true;
    for (FTSENT *entry; ok && syncs <= MOST_SINGLE_SYNCS && (entry = fts_read(tree));) {
        if (entry->fts_info != FTS_F && entry->fts_info != FTS_DP) continue;
        /* An empty file may be a lock of this process, which closing any descriptor of it would drop. */
        if (entry->fts_info == FTS_F && entry->fts_statp->st_size == 0) continue;
        const struct timespec *stamp = &entry->fts_statp->st_ctim;
        double changed = (double)stamp->tv_sec + 1e-9 * (double)stamp->tv_nsec;
        if (changed < *synced_until) continue;
        newest = fmax(newest, changed);
        syncs++;
        /* Users may keep files of their own in the folder, and remove them at any time. */
        ok = file_sync(entry->fts_path, error) || error->code == ENOENT || error->code == EACCES;
    }
    fts_close(tree);
    ok = ok && (syncs <= MOST_SINGLE_SYNCS || file_system_sync(folder, error));
    if (ok) *synced_until = newest;
    return ok;
}
