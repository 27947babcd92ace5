/* The list of uploaded files. Their bytes are at store_file_path. */
#ifndef SERVER_DAEMON_STORE_UPLOADS_H
#define SERVER_DAEMON_STORE_UPLOADS_H

#include "server/daemon/store/store.h"

void upload_add(Db *db, int64_t owner, Id id, const char *name, int64_t bytes, const json_t *description);

/* The API's File, or NULL unless `viewer` may read it. `owner` may be NULL. */
json_t *upload_describe(Db *db, Id id, int64_t viewer, int64_t *owner);
json_t *uploads_visible(Db *db, int64_t viewer); /* ids, newest first */

void upload_change(Db *db, Id id, const char *name, int shared); /* NULL and -1 leave them as they are */
void upload_delete(Db *db, Id id);

#endif
