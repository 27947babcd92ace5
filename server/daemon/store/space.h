/* What keeps the database working on a full disk, for the files of this folder.
 *
 * Every change goes to SQLite's write-ahead log first, and from there into the database file. The log's blocks are
 * allocated in advance and kept, and the database file is grown ahead of its contents, so a change that adds little
 * needs no free space. Where that is not enough, as on a file system that never writes in place, the file `reserve`
 * is given up: a slice at a time, since whatever filled the disk may take the rest. */
#ifndef SERVER_DAEMON_STORE_SPACE_H
#define SERVER_DAEMON_STORE_SPACE_H

#include "server/daemon/store/sql.h"

void space_keep_log(Db *writer); /* after opening */
void space_before_closing(Db *writer);
void space_before_writing(Db *writer);
void space_before_commit(Db *writer);

bool space_give_up_reserve(const Store *store); /* false if there is none left */
void space_restore(const Store *store);         /* the log's blocks and the reserve, as far as there is room */

#endif
