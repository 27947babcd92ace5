/* What keeps the database working on a full disk, for the files of this folder.
 *
 * Every change goes to SQLite's write-ahead log first. Its blocks are allocated in advance and kept, so a change
 * needs no free space while the log has room. The log is emptied into the database file, which may have to grow for
 * that: the file `reserve` is given up for it, a slice at a time, since whatever filled the disk may take the rest. */
#ifndef SERVER_DAEMON_STORE_SPACE_H
#define SERVER_DAEMON_STORE_SPACE_H

#include "server/daemon/store/sql.h"

void space_keep_log(Db *writer); /* after opening */
void space_before_closing(Db *writer);
void space_before_writing(Db *writer);

bool space_give_up_reserve(const Store *store); /* false if there is none left */
void space_restore(const Store *store);         /* the log's blocks and the reserve, as far as there is room */

#endif
