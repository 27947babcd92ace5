/* The lock that keeps two workers out of one folder. It is a POSIX record lock, which works over NFS
 * and ends with its process. */
#ifndef SERVER_WORKER_LOCK_H
#define SERVER_WORKER_LOCK_H

#include "server/base/error.h"

/* Holds it until the process ends. If another has it, error->code is EBUSY. */
bool lock_folder(const char *folder, Error *error);

#endif
