/* The list of uploaded files. Their bytes are at store_file_path. */
#ifndef SERVER_DAEMON_STORE_UPLOADS_H
#define SERVER_DAEMON_STORE_UPLOADS_H

#include "server/daemon/store/store.h"

void upload_add(Db *db, int64_t owner, Id id, const char *name, int64_t bytes, const json_t *description);

/* The API's File, or NULL unless `viewer` may read it. `owner` may be NULL. */
json_t *upload_describe(Db *db, Id id, int64_t viewer, int64_t *owner);
json_t *uploads_visible(Db *db, int64_t viewer); /* ids, newest first */

/* Finds the bytes of a file that `viewer` may name in a job: an upload that they may read, or the input of a job
 * that they may read. Once the upload is deleted, the path is that of a job's own copy. */
bool upload_locate(Db *db, Id id, int64_t viewer, Path *path);
/* For a new job: puts the file back at store_file_path if only jobs' copies of it are left. */
void upload_restore(Db *db, Id id, int64_t owner);

void upload_change(Db *db, Id id, const Change *change);
void upload_delete(Db *db, Id id);
int64_t uploads_delete_of(Db *db, int64_t owner, bool spare_shared); /* returns how many */

#endif
