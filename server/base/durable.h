/* Making files survive a power cut. A file needs two syncs for that: of its bytes, and of the folder that names it. */
#ifndef SERVER_BASE_DURABLE_H
#define SERVER_BASE_DURABLE_H

#include "server/base/error.h"

#include <stddef.h>

/* As file_replace, but a power cut too leaves the old contents or the new, and the new once this returns. */
bool file_replace_durably(const char *path, const void *bytes, size_t size, Error *error);

/* Puts all that is in `folder` on the disk. `synced_until` starts at 0 and remembers how far the last call
 * got, by the file system's own clock, so that unchanged files are passed over. */
bool tree_sync(const char *folder, double *synced_until, Error *error);

/* All that this machine has written to the file system of `path`. */
bool file_system_sync(const char *path, Error *error);

#endif
